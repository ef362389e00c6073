"""Lines and points that no added area may cover."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POINT, Geometry
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.segments import crossing_t, meet, ray_crossing
from pg_generalize._kernels.geometry.work import Work

# A barrier is so many roundings thick, so that it also stops an area that ends along it.
_THICKNESS: Final = 16


@cython.final
@cython.no_gc
@cython.cclass
class Barriers:
    """A polygon counts by its rings, and a point as a segment without length."""

    lines: Linework
    found: IntList  # The segments of the last `find`.
    _index: PackedRtree
    _work: Work

    def __init__(self, geometry: Geometry, work: Work) -> None:
        lines = self.lines = Linework(0, 0)
        lines.points = geometry.points
        for part in range(geometry.part_kinds.size):
            length: cython.int = geometry.part_kinds.items[part] != POINT
            for path in range(geometry.part_start(part), geometry.part_stop(part)):
                for vertex in range(geometry.path_start(path), geometry.path_stop(path) - length):
                    poll()
                    lines.starts.push(vertex)
                    lines.ends.push(vertex + length)
        self.found, self._index, self._work = IntList(), PackedRtree(lines), work

    @cython.cfunc
    def find(self, west: float, south: float, east: float, north: float) -> cython.void:
        self._index.find(west, south, east, north, self.found)

    @cython.cfunc
    def cross(self, ax: float, ay: float, bx: float, by: float) -> cython.bint:
        """Whether one meets this segment."""
        self.find(min(ax, bx), min(ay, by), max(ax, bx), max(ay, by))
        self._work.spend(self.found.size)
        x, y = self.lines.points.x, self.lines.points.y
        for index in range(self.found.size):
            segment = self.found.items[index]
            c, d = self.lines.starts.items[segment], self.lines.ends.items[segment]
            if meet(ax, ay, bx, by, x[c], y[c], x[d], y[d]):
                return True
        return False

    @cython.cfunc
    def enter(self, loop: Points) -> cython.bint:
        """Whether the loop winds counter-clockwise round a piece of one. It closes by itself."""
        west, south, east, north = bounding_box(loop, 0, loop.count)
        reach = _THICKNESS * DBL_EPSILON * max(-west, east, -south, north)
        self.find(west - reach, south - reach, east + reach, north + reach)
        for index in range(self.found.size):
            if self._enters(self.found.items[index], loop, reach):
                return True
        return False

    @cython.cfunc
    def _enters(self, segment: cython.int, loop: Points, reach: float) -> cython.bint:
        """Tests the middle of each piece into which the loop cuts the segment."""
        points = self.lines.points
        a, b = self.lines.starts.items[segment], self.lines.ends.items[segment]
        ax, ay, bx, by = points.x[a], points.y[a], points.x[b], points.y[b]
        start = 0.0
        while start < 1:
            self._work.spend(loop.count)
            end = _next_crossing(loop, ax, ay, bx, by, start)
            middle = (start + end) / 2
            if _winds_near(loop, lerp(ax, bx, middle), lerp(ay, by, middle), reach):
                return True
            start = end
        return False


@cython.cfunc
def _next_crossing(loop: Points, ax: float, ay: float, bx: float, by: float, after: float) -> float:
    """The least t above `after` at which the segment meets the loop, or 1."""
    least = 1.0
    dx, dy = loop.x[loop.count - 1], loop.y[loop.count - 1]
    for vertex in range(loop.count):
        cx, cy, dx, dy = dx, dy, loop.x[vertex], loop.y[vertex]
        if meet(ax, ay, bx, by, cx, cy, dx, dy):
            t = crossing_t(ax, ay, bx, by, cx, cy, dx, dy)
            if after < t < least:
                least = t
    return least


@cython.cfunc
def _winds_near(loop: Points, x: float, y: float, reach: float) -> cython.bint:
    for corner in range(4):
        near_x = x + reach if corner & 1 else x - reach
        near_y = y + reach if corner & 2 else y - reach
        winding: cython.int = 0
        bx, by = loop.x[loop.count - 1], loop.y[loop.count - 1]
        for vertex in range(loop.count):
            ax, ay, bx, by = bx, by, loop.x[vertex], loop.y[vertex]
            winding += ray_crossing(ax, ay, bx, by, near_x, near_y)
        if winding > 0:
            return True
    return False
