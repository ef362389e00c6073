"""Spares the search the parts of a border where it can gain little or nothing.

A corner is firm if it is more than twice the tolerance from the segment between the middles of its
two edges. Every result then turns between those middles, as `lower_bound` explains, so each firm
corner needs a vertex of its own. A firm corner between two others is kept as it is, since its
slack could hardly help a link beyond them. Such corners cut a border into sections.
"""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.simplify.chain import Chain
from pg_generalize._kernels.simplify.plain_polygons import is_plain
from pg_generalize._kernels.simplify.tube import Tube

# In tolerances. A corner is twice as far from its neighbours' segment as from that of the middles.
_FIRM: Final = 4.0
# A shortcut is sought until so many corners in a row were out of reach.
_MISSES: Final = 2


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def is_firm(tube: Tube, a: cython.int, b: cython.int, c: cython.int) -> cython.bint:
    """For the corner b between a and c."""
    x, y, least = tube.x[a], tube.y[a], _FIRM * tube.radius[b]
    gap = tube.frames.gap(b, tube.x[b] - x, tube.y[b] - y, tube.x[c] - x, tube.y[c] - y)
    return gap > least * least


@cython.cfunc
@cython.exceptval(-1)
def is_settled(given: Geometry, tolerance: float) -> cython.bint:
    """Whether it is plain polygons with only firm corners in the plane, and so its own result."""
    if given.kind not in (POLYGON, MULTI_POLYGON):
        return False
    x: Floats = given.points.x
    y: Floats = given.points.y
    least = _FIRM * tolerance
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] != POLYGON:
            return False
    for ring in range(given.path_count()):
        first, last = given.path_start(ring), given.path_stop(ring) - 1
        a = last - 1
        for b in range(first, last):
            poll()
            if not least * least < squared_gap(
                x[b] - x[a], y[b] - y[a], x[b + 1] - x[a], y[b + 1] - y[a]
            ):
                return False
            a = b
    return is_plain(given)


@cython.cfunc
def add_shortcuts(
    tube: Tube, chain: Chain, corners: IntList, first: cython.int, last: cython.int
) -> cython.void:
    """Continues the chain from one of the corners to a later one, greedily and only on corners."""
    start = chain.count - 1
    if _reaches(tube, chain, start, corners.items[last]):
        first = last - 1
    while first < last:
        reached = rank = first + 1
        while rank < min(last, reached + _MISSES):
            rank += 1
            if _reaches(tube, chain, start, corners.items[rank]):
                reached = rank
        first = reached
        corner = corners.items[reached]
        start = chain.add(tube.x[corner], tube.y[corner], corner)


@cython.cfunc
@cython.exceptval(-1)
def _reaches(tube: Tube, chain: Chain, start: cython.int, vertex: cython.int) -> cython.bint:
    end = chain.add(tube.x[vertex], tube.y[vertex], vertex)
    chain.count -= 1
    return tube.admits(chain, start, end)
