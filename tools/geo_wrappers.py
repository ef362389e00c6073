"""Writes the SQL of each Geo twin, from its declaration and the wrapper of its planar function.

A private copy of that wrapper calls the twin's stub. The public forms only cast: one for geometry,
one for geography, and one for text, which PostgreSQL prefers for a bare literal or NULL.
"""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pg_generalize._operations._declarations import Function

_EDGES = {
    "geometry": "An edge is straight in degrees, and what is cut at the antimeridian stays cut.",
    "geography": "An edge is a great circle.",
    "text": "A bare literal is read as geometry.",
}


def geo_wrappers(twin: "Function", planar_sql: str) -> str:
    planar = twin.name.removesuffix("Geo")
    found = re.search(
        rf"(?s)CREATE FUNCTION @extschema@\.{planar}\((.*?;\n)\nCOMMENT ON", planar_sql
    )
    stub = f"_pgg.{twin.twin.removesuffix('_geo')}("
    if not found or stub not in found[1]:
        raise ValueError(f"the wrapper of {planar} must call {stub}…), and precede its comment")
    body = found[1].replace(stub, f"_pgg.{twin.twin}(on_great_circles, ")
    rows = re.search(r" ROWS \d+|$", body)
    forms = ["geometry", "geography", "text"]
    statements = [f"CREATE FUNCTION _pgg.{twin.twin}_call(on_great_circles boolean, {body}"]
    statements += [_form(twin, form, twin.takes_array, rows[0] if rows else "") for form in forms]
    if twin.takes_array:  # ARRAY['…'] is a text[], but '{…}' and NULL have no type.
        statements.append(_form(twin, "text", False, rows[0] if rows else ""))
    return "\n".join(statements)


def _form(twin: "Function", form: str, is_array: bool, rows: str) -> str:
    shape = "geography" if form == "geography" else "geometry"
    types = {name: t.sql.replace("geometry", shape) for name, t in twin.arguments.items()}
    types[next(iter(types))] = form + "[]" * is_array
    inputs = [f"{name} {types[name]}{_default(t.default)}" for name, t in twin.arguments.items()]
    values = [_cast(name, types[name], t.sql) for name, t in twin.arguments.items()]
    call = f"_pgg.{twin.twin}_call({form == 'geography'}, {', '.join(values)})"
    results = {name: t.sql.replace("geometry", shape) for name, t in twin.columns.items()}
    if twin.returns_set:
        names = [name or "geom" for name in results]
        columns = [
            _cast(f"found.{name or 'geom'}", t.sql, results[name])
            for name, t in twin.columns.items()
        ]
        source = f"{call} found ({', '.join(names)})"
        body = f"BEGIN ATOMIC\n    SELECT {', '.join(columns)} FROM {source};\nEND"
    else:
        body = f"RETURN {_cast(call, twin.columns[''].sql, results[''])}"
    outputs = [f"OUT {name} {sql}" for name, sql in results.items() if name]
    return f"""\
CREATE FUNCTION @extschema@.{twin.name}({", ".join(inputs + outputs)})
RETURNS {"SETOF " * twin.returns_set}{results.get("", "record")}
LANGUAGE sql IMMUTABLE PARALLEL SAFE COST {twin.cost}{rows}
{body};

COMMENT ON FUNCTION @extschema@.{twin.name}({", ".join(types.values())}) IS
'{twin.name.removesuffix("Geo")} for longitude and latitude, in metres on the WGS 84 spheroid. '
'{_EDGES[form]}';
"""


def _cast(value: str, given: str, wanted: str) -> str:
    return value if given == wanted else f"{value}::{wanted}"


def _default(value: object) -> str:
    return "" if value is ... else " = NULL" if value is None else f" = {value!r}"
