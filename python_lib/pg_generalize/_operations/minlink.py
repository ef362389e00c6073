"""The operations of minimum-link simplification."""

import cython
from cython.cimports.pg_generalize.geometry.ewkb import read_ewkb, write_ewkb
from cython.cimports.pg_generalize.minlink.assembly import assemble, count_points
from cython.cimports.pg_generalize.minlink.paths import Paths
from cython.cimports.pg_generalize.minlink.simplifier import simplify_borders

from pg_generalize._arguments import within
from pg_generalize._errors import InvalidInputError
from pg_generalize.minlink.budget import Ladder


def simplify(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint
) -> tuple[bytes]:
    within("tolerance", tolerance, 0)
    paths = _read(geom, side, preserve_topology)
    if paths.given.points.count == 0:
        return (geom,)
    draft = simplify_borders(paths.borders, tolerance, preserve_topology)
    return (write_ewkb(assemble(paths, draft)),)


def simplify_detail(
    geom: bytes, tolerance: float, side: str, preserve_topology: cython.bint
) -> tuple[bytes, int, int]:
    """The result, its number of links, and a lower bound on that number."""
    within("tolerance", tolerance, 0)
    paths = _read(geom, side, preserve_topology)
    if paths.given.points.count == 0:
        return geom, 0, 0
    result = assemble(paths, simplify_borders(paths.borders, tolerance, preserve_topology))
    links = result.points.count - (result.path_starts.size - 1)
    return write_ewkb(result), links, paths.lower_bound(tolerance)


def tolerance_for_budget(
    geom: bytes, max_points: int, side: str, preserve_topology: cython.bint
) -> tuple[float]:
    within("max_points", max_points, 1)
    paths = _read(geom, side, preserve_topology)
    if paths.borders.count == 0:
        return (0.0,)

    def count(tolerance: float) -> int:
        return count_points(paths, simplify_borders(paths.borders, tolerance, preserve_topology))

    def bound(tolerance: float) -> int:
        return paths.lower_bound(tolerance) + paths.tidy.path_starts.size - 1

    # A tolerance near the rounding changes nothing, even where it spans the whole geometry.
    rounding = paths.borders.rounding()
    ladder = Ladder(count, bound, max(paths.borders.extent(), 16 * rounding), rounding)
    return (ladder.tolerance_for(max_points),)


@cython.cfunc
def _read(geom: bytes, side: str, preserve_topology: cython.bint) -> Paths:
    if side.lower() != "both":
        raise InvalidInputError(f"side must be 'both', got {side[:80]!r}")
    return Paths(read_ewkb(geom, "geom"), preserve_topology)
