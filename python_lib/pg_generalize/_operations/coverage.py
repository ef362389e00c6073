"""The operations on whole coverages."""

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.pg_generalize.minlink.borders import bounding_box
from cython.cimports.pg_generalize.minlink.coverage.assembly import write_members
from cython.cimports.pg_generalize.minlink.coverage.graph import Graph
from cython.cimports.pg_generalize.minlink.coverage.members import read_members
from cython.cimports.pg_generalize.minlink.coverage.network import Network
from cython.cimports.pg_generalize.minlink.coverage.overlaps import find_overlap
from cython.cimports.pg_generalize.minlink.coverage.snapping import snapped
from cython.cimports.pg_generalize.minlink.simplifier import simplify_borders

from pg_generalize._arguments import within
from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._operations import curves

# Neighbours meet within the first of these shares of the extent. The others are for a coverage
# with details so fine that snapping would ruin them.
_REACHES = (1e-9, 1e-12, 1e-15)


def simplify(
    geoms: list[bytes | None], tolerance: float, dimensions: int, first_position: int
) -> tuple[list[bytes | None]]:
    """`geoms` is the flattened array. Errors number its members from `first_position`."""
    within("tolerance", tolerance, 0)
    if dimensions > 1:
        raise InvalidInputError(f"geoms must be an array of one dimension, got {dimensions}")
    network = Network(_matched(Graph(read_members(geoms, first_position))))
    moved = network.graph.members.moved
    try:
        draft = simplify_borders(network.borders, max(tolerance - moved, 0.0), True)
    except LimitError:
        raise LimitError(
            "geoms is too tangled to keep its borders apart within the work limit",
            "Split long edges with ST_Segmentize, or simplify fewer members at a time.",
        ) from None
    return (write_members(network, draft, geoms),)


def member_has_curves(geom: bytes, position: int) -> tuple[bool]:
    return curves.has_curves(geom, f"geoms[{position}]")


@cython.cfunc
def _matched(given: Graph) -> Graph:
    """A graph in which neighbours have the same vertices."""
    if given.places.count == 0:
        return given
    west, south, east, north = bounding_box(given.places, 0, given.places.count)
    extent = max(east - west, north - south)
    rounding = 4 * DBL_EPSILON * max(east, -west, north, -south)
    first_error = None
    for reach in sorted({0.0, *[max(share * extent, rounding) for share in _REACHES]})[::-1]:
        graph = snapped(given, reach)
        if graph is None:
            continue
        error = find_overlap(graph)
        if error is None:
            return graph
        first_error = first_error or error
        if graph.members.moved == 0:
            break
    assert first_error is not None
    raise first_error
