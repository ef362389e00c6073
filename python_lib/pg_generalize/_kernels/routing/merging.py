"""Makes lines coincide that cross only by rounding, as two copies of a road with other vertices.

Splitting those at their crossings would end in snap rounding. Here no vertex moves.
"""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.noding import find_crossings, route_through
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.points import Points

_ROUNDS: Final = 16


@cython.cfunc
def merge_near_lines(linework: Linework, reach: float) -> cython.void:
    """Bends each segment of a line that is crossed through the vertices within `reach` of it."""
    points, starts, ends = linework.points, linework.starts, linework.ends
    for _ in range(_ROUNDS):
        pairs = find_crossings(linework, "geom").view()
        if len(pairs) == 0:
            return
        index, nearby = PackedRtree(linework), IntList()
        is_done = new_flags(starts.size)
        places: dict[int, set[tuple[float, float]]] = {}
        for position in range(len(pairs)):
            segment: cython.int = pairs[position]
            if is_done[segment] or linework.line_number(segment) == 0:
                continue
            is_done[segment] = True
            start, end = starts.items[segment], ends.items[segment]
            index.find_near(points, start, end, nearby)
            for rank in range(2 * nearby.size):
                poll()
                other = nearby.items[rank // 2]
                point = ends.items[other] if rank % 2 else starts.items[other]
                if _is_beside(points, point, start, end, reach):
                    places.setdefault(segment, set()).add((points.x[point], points.y[point]))
        if not places:
            return
        for segment in places:
            route_through(linework, segment, places[segment])


@cython.cfunc
def _is_beside(
    points: Points, point: cython.int, start: cython.int, end: cython.int, reach: float
) -> cython.bint:
    x, y = points.x[point] - points.x[start], points.y[point] - points.y[start]
    dx, dy = points.x[end] - points.x[start], points.y[end] - points.y[start]
    # In a cluster of vertices, every segment would be bent through all the others, over and over.
    length = points.distance(start, end)
    is_between: cython.bint = reach * length < x * dx + y * dy < (length - reach) * length
    return is_between and squared_gap(x, y, dx, dy) <= reach * reach
