"""Joins sql/*.sql into the install and upgrade scripts, and puts them beside the control file.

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


def install_script(version: str) -> str:
    sql = "\n".join(path.read_text(encoding="utf-8") for path in sorted(ROOT.glob("sql/*.sql")))
    return expand_stubs(sql, version)


def released_scripts() -> dict[str, Path]:
    """The install script of each released version, as it was released."""
    paths = sorted(ROOT.glob("extension/released/pg_generalize--*.sql"))
    return {path.stem.partition("--")[2]: path for path in paths}


def upgrade_script(old: str, version: str) -> str:
    """The changes that were written for `old`, then every routine and comment anew.

    Even an unchanged stub must be replaced, because it names the version of its library.
    """
    written = ROOT / f"extension/upgrades/from--{old}.sql"
    changes = written.read_text(encoding="utf-8") if written.exists() else ""
    _, _, script = install_script(version).partition("\\quit\n")
    script = re.sub(r"(?ms)^CREATE TYPE .*?\);$", "", script)
    script = re.sub(r"(?m)^CREATE (FUNCTION|PROCEDURE) ", r"CREATE OR REPLACE \1 ", script)
    guard = '\\echo Use "ALTER EXTENSION pg_generalize UPDATE" to load this file. \\quit'
    return f"{guard}\n{changes}\n{script}"


def build(output: Path) -> None:
    version = extension_version()
    scripts = {version: install_script(version)}
    for old, frozen in released_scripts().items():
        if old != version:
            scripts[f"{old}--{version}"] = upgrade_script(old, version)
        elif frozen.read_text(encoding="utf-8") != scripts[version]:
            sys.exit(f"error: the SQL of the released {version} has changed. See docs/releasing.md")
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    shutil.copy(CONTROL, output)
    for versions, script in scripts.items():
        (output / f"pg_generalize--{versions}.sql").write_text(script, encoding="utf-8")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
