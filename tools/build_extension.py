"""Makes the install and upgrade scripts of sql/ and the declarations, beside the control file.

Usage: build_extension.py OUTPUT_DIRECTORY
"""

import json
import re
import runpy
import shutil
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pg_generalize._operations._declarations import Function

ROOT = Path(__file__).resolve().parent.parent
SQL = ROOT / "sql"
CONTROL = ROOT / "extension/pg_generalize.control"
# By its path, since `import` could find another version of the package.
_DECLARED = runpy.run_path(str(ROOT / "python_lib/pg_generalize/_operations/_declarations.py"))


def extension_version() -> str:
    settings = [line.partition(" = ") for line in CONTROL.read_text(encoding="utf-8").splitlines()]
    return next(value.strip("'") for name, _, value in settings if name == "default_version")


def _stub(function: "Function", version: str) -> str:
    """The PL/Python function that runs the operation, and the row type of its reply."""
    name, operation, key = f"_pgg.{function.twin}", function.operation, f"pg_generalize {version}"
    loader = (ROOT / "extension/loader.py").read_text(encoding="utf-8")
    as_ewkb = {"geometry": "bytea", "geometry[]": "bytea[]"}
    columns = [f"{column} {as_ewkb.get(t.sql, t.sql)}" for column, t in function.reply.items()]
    # No names: PL/Python sets and deletes a global for each named argument of each call.
    types = [as_ewkb.get(t.sql, t.sql) for t in function.arguments.values()]
    if function.takes_array:
        types += ["int", "int"]  # Its number of dimensions, and its first subscript.
    strict = "" if any(t.default is None for t in function.arguments.values()) else " STRICT"
    return f"""\
CREATE TYPE {name}_reply AS (failure text[], {", ".join(columns)});
CREATE FUNCTION {name}({", ".join(types)}) RETURNS {name}_reply
LANGUAGE plpython3u IMMUTABLE{strict} PARALLEL SAFE COST {function.cost}
AS $python$
if {key!r} in GD: return GD[{key!r}]({operation!r}, args)
exec({loader!r}, loader := {{}})
return loader['first_call'](GD, {version!r}, {operation!r}, args)
$python$;
"""


def _table_operations() -> str:
    """The rows of `_pgg_tables.operations`."""

    def row(function: "Function", column: str, kind: str) -> str:
        units = json.dumps({name: t.unit for name, t in function.arguments.items() if t.unit})
        texts = [column, kind, units, function.name.removesuffix("Geo"), function.for_tables]
        literals = ", ".join(f"'{text}'" if text else "NULL" for text in texts)
        return f"('{function.name}', {function.takes_array}, {literals})"

    return ",\n        ".join(
        row(function, column, t.kind)
        for function in _DECLARED["FUNCTIONS"]
        for column, t in function.columns.items()
        if t.kind
    )


def _raising(match: re.Match[str]) -> str:
    """PL/pgSQL that raises a failure, if any: a SQLSTATE, a message, a hint and a detail.

    RAISE takes no NULL option, and a shared routine would add its own line to the error's context.
    """
    failure = match[1]
    head = f"RAISE USING ERRCODE = {failure}[1], MESSAGE = {failure}[2]"
    hint, detail = f"{failure}[3]", f"{failure}[4]"
    return f"""IF {hint} IS NOT NULL AND {detail} IS NOT NULL THEN
        {head}, HINT = {hint}, DETAIL = {detail};
    ELSIF {hint} IS NOT NULL THEN
        {head}, HINT = {hint};
    ELSIF {detail} IS NOT NULL THEN
        {head}, DETAIL = {detail};
    ELSIF {failure} IS NOT NULL THEN
        {head};
    END IF;"""


def _definitions(version: str) -> str:
    """The families do not depend on each other."""
    first, last = [SQL / "begin.sql", SQL / "common.sql"], SQL / "end.sql"
    families = sorted({*SQL.glob("*.sql")} - {*first, last})
    paths = [*first, *families, *sorted(SQL.glob("tables/*.sql")), last]
    begin, *rest = (path.read_text(encoding="utf-8") for path in paths)
    functions = _DECLARED["PRIVATE_FUNCTIONS"] + _DECLARED["FUNCTIONS"]
    stubs = [_stub(function, version) for function in functions]
    script = "\n".join([begin, *stubs, *rest]).replace("@OPERATIONS@", _table_operations())
    return re.sub(r"@RAISE ([\w.]+)@", _raising, script)


def _guard(command: str) -> str:
    return f'\\echo Use "{command}" to load this file. \\quit\n\n'


def install_script(version: str) -> str:
    return _guard("CREATE EXTENSION pg_generalize CASCADE") + _definitions(version)


def released_scripts() -> dict[str, Path]:
    """The install script of each released version, as it was released."""
    paths = sorted(ROOT.glob("extension/released/pg_generalize--*.sql"))
    return {path.stem.partition("--")[2]: path for path in paths}


def upgrade_script(version: str) -> str:
    """The same from every release: all that is private is made anew, and the rest is replaced."""
    definitions = _definitions(version)
    for routine in "FUNCTION @extschema@", "PROCEDURE @extschema@":
        definitions = definitions.replace(f"CREATE {routine}", f"CREATE OR REPLACE {routine}")
    before, after = (
        (ROOT / f"extension/update/{name}.sql").read_text(encoding="utf-8")
        for name in ("before", "after")
    )
    return _guard("ALTER EXTENSION pg_generalize UPDATE") + "\n".join([before, definitions, after])


def build(output: Path) -> None:
    version = extension_version()
    scripts = {version: install_script(version)}
    for old, frozen in released_scripts().items():
        if old != version:
            scripts[f"{old}--{version}"] = upgrade_script(version)
        elif frozen.read_text(encoding="utf-8") != scripts[version]:
            sys.exit(f"error: the SQL of the released {version} has changed. See docs/releasing.md")
    shutil.rmtree(output, ignore_errors=True)
    output.mkdir(parents=True)
    shutil.copy(CONTROL, output)
    for versions, script in scripts.items():
        (output / f"pg_generalize--{versions}.sql").write_text(script, encoding="utf-8")


if __name__ == "__main__":
    build(Path(sys.argv[1]))
