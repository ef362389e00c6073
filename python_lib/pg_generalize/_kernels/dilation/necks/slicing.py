"""Cuts pieces along the axes, so that their boxes hardly overlap and an index finds them well.

It works on a piece's loose edges and traces no ring. A slice passes through no vertex, so its
crossings alternate between entering and leaving.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.noding import route_through
from pg_generalize._kernels.geometry.plane import inverse_lerp, lerp
from pg_generalize._kernels.geometry.sorting import sort_by_key

# An edge is three numbers: its ends, and the segment of the linework of which it is a part.
_FIELDS: Final = 3
# A slice adds edges, so it cannot get far below this many.
_FEWEST_EDGES: Final = 12
_Places = set[tuple[float, float]]


@cython.final
@cython.no_gc
@cython.cclass
class Slicer:
    """Adds slices to linework as lines. `finish` makes their ends vertices of what they meet."""

    _linework: Linework
    _goal: cython.int  # The edges of a piece, with room for the ends of its neighbours' slices.
    _met_segments: IntList
    _met_points: IntList  # The end of a slice on each of those.

    def __init__(self, linework: Linework, max_vertices: cython.int) -> None:
        self._linework = linework
        self._goal = max(max_vertices - max_vertices // 32 - 3, _FEWEST_EDGES)
        self._met_segments, self._met_points = IntList(), IntList()

    @cython.cfunc
    def slice_piece(self, segments: Ints) -> cython.void:
        linework = self._linework
        whole = IntList(_FIELDS * len(segments))
        for rank in range(len(segments)):
            segment = segments[rank]
            _add_edge(whole, linework.starts.items[segment], linework.ends.items[segment], segment)
        pending = [whole]
        del whole
        while pending:
            edges: IntList = pending.pop()
            if edges.size > _FIELDS * self._goal:
                low, high = IntList(edges.size // 2), IntList(edges.size // 2)
                if self._halve_somewhere(edges, low, high):
                    pending += [low, high]

    @cython.cfunc
    def finish(self) -> cython.void:
        segments, ends = self._met_segments.view(), self._met_points.view()
        sort_by_key(ends, segments)
        places: _Places = set()
        for rank in range(len(segments)):
            poll()
            places.add((self._linework.points.x[ends[rank]], self._linework.points.y[ends[rank]]))
            if rank + 1 == len(segments) or segments[rank + 1] != segments[rank]:
                route_through(self._linework, segments[rank], places)
                places.clear()

    @cython.cfunc
    def _axis(self, is_x: cython.bint) -> Floats:
        return self._linework.points.x if is_x else self._linework.points.y

    @cython.cfunc
    def _halve_somewhere(self, edges: IntList, low: IntList, high: IntList) -> cython.bint:
        """The middle of the box comes first: it leaves the open interior few vertices."""
        west, east, mean_x = self._spread(edges, True)
        south, north, mean_y = self._spread(edges, False)
        is_x: cython.bint = east - west >= north - south
        for attempt in range(4):
            if attempt % 2 == 0:
                aim = (west + east) / 2 if is_x else (south + north) / 2
            else:
                aim = mean_x if is_x else mean_y
            if self._halve(edges, is_x, self._level(edges, is_x, aim), low, high):
                return True
            if attempt == 1:
                is_x = not is_x
        return False

    @cython.cfunc
    def _spread(
        self, edges: IntList, is_x: cython.bint
    ) -> tuple[cython.double, cython.double, cython.double]:
        """The least, the greatest and the mean coordinate."""
        values = self._axis(is_x)
        least: float = INFINITY
        greatest: float = -INFINITY
        total = 0.0
        for at in range(0, edges.size, _FIELDS):
            a, b = values[edges.items[at]], values[edges.items[at + 1]]
            least, greatest = min(least, a, b), max(greatest, a, b)
            total += a + b
        return least, greatest, total / (2 * (edges.size // _FIELDS))

    @cython.cfunc
    def _level(self, edges: IntList, is_x: cython.bint, aim: float) -> float:
        """Midway between the vertices on both sides of `aim`. Infinity if there is no room."""
        values = self._axis(is_x)
        below: float = -INFINITY
        above: float = INFINITY
        for at in range(0, edges.size, _FIELDS):
            poll()
            for end in range(2):
                value = values[edges.items[at + end]]
                if value <= aim:
                    below = max(below, value)
                else:
                    above = min(above, value)
        level = (below + above) / 2
        return level if below < level < above else INFINITY

    @cython.cfunc
    def _halve(
        self, edges: IntList, is_x: cython.bint, level: float, low: IntList, high: IntList
    ) -> cython.bint:
        """Sorts the edges into `low` and `high`, unless the slice would cross too many."""
        values = self._axis(is_x)
        crossed = IntList()
        low.size = high.size = 0
        for at in range(0, edges.size, _FIELDS):
            poll()
            a, b = edges.items[at], edges.items[at + 1]
            if (values[a] < level) != (values[b] < level):
                crossed.push(at)
            else:
                _add_edge(low if values[a] < level else high, a, b, edges.items[at + 2])
        count = edges.size // _FIELDS
        larger: cython.int = max(low.size, high.size) // _FIELDS + crossed.size + crossed.size // 2
        if level == INFINITY or larger > count or 4 * crossed.size > count:
            return False
        self._close(self._split(edges, crossed, is_x, level, low, high), low, high)
        return True

    @cython.cfunc
    def _split(
        self,
        edges: IntList,
        crossed: IntList,
        is_x: cython.bint,
        level: float,
        low: IntList,
        high: IntList,
    ) -> MinHeap:
        """Gives each side its part of the crossed edges, and returns the new points in order."""
        linework = self._linework
        along = MinHeap()
        for rank in range(crossed.size):
            poll()
            at = crossed.items[rank]
            a, b, segment = edges.items[at], edges.items[at + 1], edges.items[at + 2]
            values, others = self._axis(is_x), self._axis(not is_x)
            start, end = linework.starts.items[segment], linework.ends.items[segment]
            if values[start] > values[end]:
                start, end = end, start
            if values[a] > values[b]:
                a, b = b, a
            other = lerp(
                others[start], others[end], inverse_lerp(values[start], values[end], level)
            )
            x, y = (level if is_x else other), (other if is_x else level)
            point = linework.points.add_on_segment(x, y, start, end)
            self._met_segments.push(segment)
            self._met_points.push(point)
            _add_edge(low, a, point, segment)
            _add_edge(high, point, b, segment)
            along.push(point, other)
        return along

    @cython.cfunc
    def _close(self, along: MinHeap, low: IntList, high: IntList) -> cython.void:
        linework = self._linework
        while not along.is_empty():
            start = along.pop()
            end = along.pop()
            if not linework.points.coincide(start, end):
                linework.add_line_segment(start, end, 1)
                _add_edge(low, start, end, linework.starts.size - 1)
                _add_edge(high, start, end, linework.starts.size - 1)


@cython.cfunc
def _add_edge(
    edges: IntList, start: cython.int, end: cython.int, segment: cython.int
) -> cython.void:
    edges.push(start)
    edges.push(end)
    edges.push(segment)
