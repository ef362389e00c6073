"""Joins sql/*.sql into the install script, and puts it beside the control file.

Usage: build_extension.py OUTPUT_DIRECTORY
"""

import re
import shutil
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
CONTROL = ROOT / "extension/pg_generalize.control"


def extension_version() -> str:
    (version,) = re.findall(r"default_version = '(.+)'", CONTROL.read_text(encoding="utf-8"))
    return str(version)


def drop_argument_names(stub: re.Match[str]) -> str:
    """PL/Python sets and deletes a global for each named argument of each call."""
    types = [argument.split()[1] for argument in stub[2].split(",")]
    return f"{stub[1]}{', '.join(types)}{stub[3]}"


def expand_stubs(sql: str, version: str) -> str:
    """Turns each body `@CALL family.function@` into the Python that makes that call."""
    loader = (ROOT / "extension/loader.py").read_text(encoding="utf-8")
    key = f"pg_generalize {version}"
    signature = r"(CREATE FUNCTION \w+\()([^()]+)(\)[^;]*?\$\$ *@CALL)"
    sql = re.sub(signature, drop_argument_names, sql)
    return re.sub(
        r"\$\$ *@CALL ([\w.]+)@ *\$\$",
        lambda stub: (
            "$python$\n"
            f"if {key!r} in GD: return GD[{key!r}]({stub[1]!r}, args)\n"
            f"exec({loader!r}, loader := {{}})\n"
            f"return loader['first_call'](GD, {version!r}, {stub[1]!r}, args)\n"
            "$python$"
        ),
        sql,
    )


def build(output: Path) -> None:
    version = extension_version()
    script = "\n".join(path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("sql/*.sql")))
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    shutil.copy(CONTROL, output)
    (output / f"pg_generalize--{version}.sql").write_text(
        expand_stubs(script, version), encoding="utf-8"
    )


if __name__ == "__main__":
    build(Path(sys.argv[1]))
