"""Writes docs/reference.md from the signatures and comments of the installed extension."""

import re
import textwrap

from pg_generalize._operations._declarations import FUNCTIONS, GEO_FUNCTIONS
from tools.cluster import ROOT, Connection, throwaway_cluster

PAGE = ROOT / "docs/reference.md"
INTRODUCTION = """\
# SQL reference

<!-- Made by `make reference` from the comments in sql/. -->

`x = v` is an argument with a default. `\\df+` in psql shows the same descriptions.
[Inputs, errors and limits](inputs.md) holds for every function."""
# By the family.
SECTIONS = {
    "shortcut": "[Shortcut hulls](shortcut-hulls.md)",
    "fence": "[Geofences](geofences.md)",
    "hausdorff": "[Hausdorff cores](hausdorff-cores.md)",
    "dilation": "[Dilation partitions](dilation-partitions.md)",
    "focus": "[Focus maps](focus-maps.md)",
    "simplify": "[Minimum-link simplification](minimum-link.md)",
    "layer": "[Layers](layers.md)",
    "aggregation": "[Land cover and zones](aggregation.md)",
    "tracks": "[Tracks](tracks.md)",
    "routing": "[Paths in a region](paths-in-a-region.md)",
    "stabbing": "[Ordered stabbing](stabbing.md)",
    "subsuming": "[Subsuming polygons](subsuming-polygons.md)",
    "buildings": "[Buildings](buildings.md)",
}
TWINS = """\
## [Metres on the globe](globe.md)

Each of these has the arguments of the function without `Geo`, with lengths in metres and areas in
square metres. It takes degrees as `geometry` or `geography`, and returns that type."""
PROCEDURES = {
    "[Whole tables](tables.md)": ["generalize_table"],
    "[Pyramids](tiles.md)": ["generalize_tiles", "generalize_pyramid"],
}
_ROUTINE = """
    SELECT prokind = 'p', proretset, prorettype::regtype::text, obj_description(oid, 'pg_proc'),
        ARRAY(
            SELECT ARRAY[name, type::regtype::text, mode, pg_get_function_arg_default(oid, at::int)]
            FROM unnest(proargnames, coalesce(proallargtypes, proargtypes), proargmodes::text[])
                WITH ORDINALITY argument (name, type, mode, at)
            ORDER BY at)
    FROM pg_proc WHERE oid = %s::regproc"""
_SHORT_TYPES = {"double precision": "float8", "integer": "int"}


def _signature(name: str, returned: str, arguments: list[list[str]]) -> str:
    inputs = [
        f"{argument} {kind}" + (f" = {default.split('::')[0]}" if default else "")
        for argument, kind, mode, default in arguments
        if mode != "o"
    ]
    outputs = [f"{column} {kind}" for column, kind, mode, _ in arguments if mode == "o"]
    returned = returned.replace("record", f"({', '.join(outputs)})")
    text = f"{name}({', '.join(inputs)}){returned}"
    for long, short in _SHORT_TYPES.items():
        text = text.replace(long, short)
    # Lines break only between arguments.
    glued = re.sub(r"(?<![,)]) ", "\0", text)
    return textwrap.fill(glued, 100, subsequent_indent="    ").replace("\0", " ")


def _entry(connection: Connection, name: str) -> str:
    ((is_procedure, is_set, result, comment, arguments),) = connection.execute(_ROUTINE, [name])
    if is_procedure:
        signature = _signature(f"CALL {name}", "", arguments)
    else:
        signature = _signature(name, f" → {'SETOF ' * is_set}{result}", arguments)
    description = textwrap.fill(re.sub(r"([*<])", r"\\\1", comment), 100)
    return f"### {name}\n\n```text\n{signature}\n```\n\n{description}"


def reference(connection: Connection) -> str:
    sections: dict[str, list[str]] = {}
    for function in FUNCTIONS:
        sections.setdefault(SECTIONS[function.family], []).append(function.name)
    blocks = [INTRODUCTION]
    for title, names in (sections | PROCEDURES).items():
        blocks += [f"## {title}", *(_entry(connection, name) for name in names)]
    twins = textwrap.fill(", ".join(f"`{twin.name}`" for twin in GEO_FUNCTIONS) + ".", 100)
    return "\n\n".join([*blocks, TWINS, twins]) + "\n"


if __name__ == "__main__":
    with throwaway_cluster() as cluster, cluster.connect() as postgres:
        PAGE.write_text(reference(postgres), encoding="utf-8")
