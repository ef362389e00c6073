"""The operations of the buildings family."""

from pg_generalize._arguments import flat_array, option, same_srid, within
from pg_generalize._kernels.buildings.blocks.builder import building_blocks
from pg_generalize._kernels.buildings.blocks.members import BlockMembers
from pg_generalize._kernels.buildings.simplifier import simplify_building
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb, write_parts
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POINT, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline

_IS_SQUARE: dict[str, int] = {"own": False, "square": True}


def simplify(geom: bytes, tolerance: float, walls: str) -> tuple[bytes, int, bool]:
    """The simplified polygons, their corners, and whether those are proved fewest."""
    within("tolerance", tolerance, 0)
    is_square = option("walls", walls, _IS_SQUARE)

    geometry = read_ewkb(geom, "geom")
    if geometry.points.count == 0:
        return geom, 0, True
    kind = MULTI_POLYGON if geometry.is_multi() else POLYGON
    outline = geometry.blank(kind, geometry.points.count)
    add_outline(outline, geometry, "geom")
    del geometry  # Each stage leaves its memory to the next.
    if outline.points.count == 0:
        return write_ewkb(outline), 0, True
    building = simplify_building(outline, tolerance, is_square)
    del outline
    corners = building.polygons.points.count - building.polygons.path_count()
    return write_ewkb(building.polygons), corners, bool(building.is_fewest)


def blocks(
    geoms: list[bytes | None],
    gap: float,
    tolerance: float | None,
    barriers: bytes | None,
    dimensions: int,
    first_position: int,
) -> tuple[list[bytes], list[str]]:
    """The blocks, and the subscripts of each one's members. SQL has no ragged arrays, so those
    are spelled as array literals.
    """
    within("gap", gap, 0)
    reach = gap / 2 if tolerance is None else within("tolerance", tolerance, 0)
    flat_array("geoms", dimensions)
    members = BlockMembers(geoms, first_position)
    lines: Geometry | None = None
    if barriers is not None:
        lines = read_ewkb(barriers, "barriers")
        lines.require_kinds(POINT, POLYGON, "barriers", "made of points, lines or polygons")
        if members.has_srid:
            same_srid("barriers", lines.srid, "geoms", members.polygons.srid)
    if members.owners.size == 0:
        return [], []
    found = building_blocks(members, gap, reach, lines)
    subscripts: list[str] = []
    for block in range(found.starts.size - 1):
        spelled: list[str] = []
        for index in range(found.starts.items[block], found.starts.items[block + 1]):
            poll()
            spelled.append(str(first_position + found.members.items[index]))
        subscripts.append("{" + ",".join(spelled) + "}")
    return write_parts(found.polygons), subscripts
