"""The outer hull of a small ring, without a mesh, which would cost a building most of its time.

It is the shortest path of Theorem 1 over all pairs of vertices. Lakes and ties are left to the
general method, so both give the same polygon.
"""

from typing import Final

import cython
from cython.cimports.libc.math import M_PI, sqrt

from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.points import Points, bounding_box

_MOST_POINTS: Final = 49
# Costs that differ by less than this share of the largest are equal.
_TIE: Final = 1e-10


@cython.cfunc
def small_ring_hull(geometry: Geometry, lam: float) -> Geometry | None:
    """The optimum as a hull is drawn, or None."""
    if geometry.path_count() != 1 or geometry.part_kinds.items[0] != POLYGON:
        return None
    if geometry.points.count > _MOST_POINTS or not 0 < lam < 1:
        return None
    hull = geometry.blank(MULTI_POLYGON if geometry.is_multi() else POLYGON, geometry.points.count)
    add_outline(hull, geometry, "geom")
    if hull.path_count() != 1:
        return None
    ring = hull.points
    onward = _shortest_path(ring, lam / (1 - lam))
    last, vertex = ring.count - 1, 0
    ring.count = 1
    while vertex < last:
        vertex = onward[vertex]
        if vertex == NONE:
            return None
        ring.add_copy(ring, vertex)
    hull.path_starts.items[1] = ring.count
    return hull


@cython.cfunc
def _shortest_path(ring: Points, radius: float) -> Ints:
    """For each vertex the next, or NONE where there is a tie or may be a lake.

    The ring runs counter-clockwise from its least vertex, which no shortcut can skip.
    """
    last = ring.count - 1
    west, south, east, north = bounding_box(ring, 0, last)
    size = east - west + north - south
    tie = _TIE * (radius + size) * size + 1e-290
    least_lake = 4 * M_PI * radius * radius
    onward, costs = new_ints(last), new_floats(last + 1)
    for start in range(last - 1, -1, -1):
        poll()
        best = radius * ring.distance(start, start + 1) + costs[start + 1]
        onward[start] = start + 1
        area = 0.0
        for end in range(start + 2, last + 1 if start > 0 else last):
            area -= ring.signed_area(start, end - 1, end)
            if area < -tie:
                continue
            # At best, all behind the shortcut is one round lake.
            behind = area if area < least_lake else sqrt(area) * sqrt(least_lake)
            cost = radius * ring.distance(start, end) + behind + costs[end]
            if cost <= best + tie and _is_shortcut(ring, start, end):
                onward[start] = end if cost < best - tie and area < least_lake else NONE
                best = min(best, cost)
        costs[start] = best
    return onward


@cython.cfunc
def _is_shortcut(ring: Points, start: cython.int, end: cython.int) -> cython.bint:
    """Whether it lies outside the polygon but for its ends, and has the stretch on its left."""
    last = ring.count - 1
    # One at the least vertex has two stretches to choose from, and cuts off only one of them.
    if start == 0 and ring.turn(0, 1, end) >= 0:
        return False
    if end == last and ring.turn(last - 1, last, start) >= 0:
        return False
    if not (_leads_out(ring, start, end) and _leads_out(ring, end % last, start)):
        return False
    for edge in range(last):
        if edge in (start, end % last) or (edge + 1) % last in (start, end % last):
            continue
        if ring.meets_triangle(edge, edge + 1, start, end, end):
            return False
    return True


@cython.cfunc
def _leads_out(ring: Points, vertex: cython.int, target: cython.int) -> cython.bint:
    before = vertex - 1 if vertex > 0 else ring.count - 2
    is_right_of_last: cython.bint = ring.turn(before, vertex, target) < 0
    is_right_of_next: cython.bint = ring.turn(vertex, vertex + 1, target) < 0
    if is_right_of_last == is_right_of_next:
        return is_right_of_last
    return ring.turn(before, vertex, vertex + 1) > 0
