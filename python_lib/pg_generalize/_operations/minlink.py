"""The operations of minimum-link simplification."""

import cython
from cython.cimports.pg_generalize.geometry.ewkb import read_ewkb, write_ewkb
from cython.cimports.pg_generalize.geometry.model import Geometry
from cython.cimports.pg_generalize.minlink.assembly import assemble, count_points
from cython.cimports.pg_generalize.minlink.paths import Paths
from cython.cimports.pg_generalize.minlink.sided.shapes import (
    BOTH,
    INNER,
    LEFT,
    OUTER,
    RIGHT,
    SidedShape,
)
from cython.cimports.pg_generalize.minlink.simplifier import simplify_borders

from pg_generalize._arguments import option, within
from pg_generalize.minlink.budget import Ladder

_SIDES = {"both": BOTH, "outer": OUTER, "inner": INNER, "left": LEFT, "right": RIGHT}
_KEPT_HINT = "No line or ring is dropped. Remove small parts first to get fewer points."
_AREA_HINT = (
    "No Point is dropped. A ring has at least 4 points, "
    "and more where it must stay within ±180 and ±90."
)
_LINE_HINT = (
    "No line or Point is dropped. A line keeps its ends, "
    "and needs turns to stay on one side of its original."
)


def simplify(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint
) -> tuple[bytes]:
    within("tolerance", tolerance, 0)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    if given.points.count == 0:
        return (geom,)
    if chosen != BOTH:
        return (write_ewkb(SidedShape(given, chosen, preserve_topology).simplified(tolerance)),)
    paths = Paths(given, preserve_topology)
    draft = simplify_borders(paths.borders, tolerance, preserve_topology)
    return (write_ewkb(assemble(paths, draft)),)


def simplify_detail(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint
) -> tuple[bytes, int, int | None]:
    """The result, its number of links, and for both sides a lower bound on that number."""
    within("tolerance", tolerance, 0)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    if given.points.count == 0:
        return geom, 0, 0 if chosen == BOTH else None
    if chosen != BOTH:
        result = SidedShape(given, chosen, preserve_topology).simplified(tolerance)
        return write_ewkb(result), _links(result), None
    paths = Paths(given, preserve_topology)
    result = assemble(paths, simplify_borders(paths.borders, tolerance, preserve_topology))
    return write_ewkb(result), _links(result), paths.lower_bound(tolerance)


def tolerance_for_budget(
    geom: bytes, max_points: int, side: str, preserve_topology: cython.bint
) -> tuple[float]:
    within("max_points", max_points, 1)
    chosen = option("side", side, _SIDES)
    given = read_ewkb(geom, "geom")
    shape: SidedShape | None = None
    if chosen != BOTH:
        shape = SidedShape(given, chosen, preserve_topology)
    paths = Paths(given, preserve_topology)
    if paths.borders.count == 0:
        return (0.0,)

    def count(tolerance: float) -> int:
        if shape is not None:
            return shape.simplified(tolerance).points.count
        return count_points(paths, simplify_borders(paths.borders, tolerance, preserve_topology))

    def bound(tolerance: float) -> int:
        return paths.lower_bound(tolerance) + paths.tidy.path_starts.size - 1

    # A tolerance near the rounding changes nothing, even where it spans the whole geometry.
    rounding = paths.borders.rounding()
    extent = max(paths.borders.extent(), 16 * rounding)
    hint = _KEPT_HINT if chosen == BOTH else _AREA_HINT if chosen in (OUTER, INNER) else _LINE_HINT
    ladder = Ladder(count, bound, extent, rounding, hint)
    return (ladder.tolerance_for(max_points),)


@cython.cfunc
@cython.exceptval(-1)
def _links(result: Geometry) -> cython.int:
    return result.points.count - (result.path_starts.size - 1)
