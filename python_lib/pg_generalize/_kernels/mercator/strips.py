"""Unrolls a path, and splits it at the antimeridian."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, floor

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.mercator.square import HALF_SIDE, zone_of


@cython.final
@cython.no_gc
@cython.cclass
class UnrolledPath:
    """A vertex is a place on the map and a strip. Adding the two would round the place."""

    source: Points
    first: cython.int  # In `source`.
    count: cython.int
    x: Floats
    y: Floats
    strip: Ints

    def __init__(
        self, geometry: Geometry, path: cython.int, jumps: cython.bint, slack: float
    ) -> None:
        """With `jumps`, an edge goes the shorter way. Within `slack` of the border is on it."""
        self.source = geometry.points
        self.first = geometry.path_start(path)
        self.count = geometry.path_stop(path) - self.first
        self.x, self.y = new_floats(self.count), new_floats(self.count)
        self.strip = new_ints(self.count)
        for vertex in range(self.count):
            poll()
            x = self.source.x[self.first + vertex]
            if abs(x) > HALF_SIDE + slack:
                self.strip[vertex] = cython.cast(cython.int, floor(x / (2 * HALF_SIDE) + 0.5))
            self.x[vertex] = _snapped(x - 2 * HALF_SIDE * self.strip[vertex], slack)
            self.y[vertex] = _snapped(self.source.y[self.first + vertex], slack)
            if jumps and vertex > 0:
                jump = zone_of(self.x[vertex - 1] - self.x[vertex], HALF_SIDE)
                self.strip[vertex] = self.strip[vertex - 1] + jump

    @cython.cfunc
    @cython.exceptval(check=False)
    def turns(self) -> cython.int:
        """How often a ring goes round the globe, eastward."""
        return self.strip[self.count - 1] - self.strip[0]

    @cython.cfunc
    def step_to(self, vertex: cython.int) -> float:
        """How far east it is of the vertex before."""
        strips = self.strip[vertex] - self.strip[vertex - 1]
        return self.x[vertex] - self.x[vertex - 1] + 2 * HALF_SIDE * strips

    @cython.cfunc
    def passes_north_or_south(self) -> cython.bint:
        for vertex in range(self.count):
            if abs(self.y[vertex]) > HALF_SIDE:
                return True
        return False


@cython.cfunc
@cython.exceptval(check=False)
def _snapped(value: float, slack: float) -> float:
    return copysign(HALF_SIDE, value) if abs(abs(value) - HALF_SIDE) <= slack else value


@cython.final
@cython.no_gc
@cython.cclass
class SplitPath:
    """Where the strip changes between two points, they are one place on the antimeridian."""

    path: UnrolledPath
    points: Points
    strips: IntList

    def __init__(self, path: UnrolledPath, is_ring: cython.bint, backward: cython.bint) -> None:
        """A ring must have its area on the left, once it is turned `backward` or not."""
        self.path = path
        self.points = Points(path.count, path.source.extra_count)
        self.strips = IntList(path.count)
        last = path.count - 1
        if last == 0:
            self._add_vertex(0, path.x[0], 0)
        for edge in range(last):
            poll()
            start = last - edge if backward else edge
            self._add_edge(start, start - 1 if backward else start + 1, is_ring)
        if is_ring:
            strip = self.strips.items[0] + (-path.turns() if backward else path.turns())
            if strip != self.strips.items[self.strips.size - 1]:
                self._add_vertex(0, self.points.x[0], strip)

    @cython.cfunc
    def _add_vertex(self, vertex: cython.int, x: float, strip: cython.int) -> cython.void:
        added = self.points.add_copy(self.path.source, self.path.first + vertex)
        self.points.x[added], self.points.y[added] = x, self.path.y[vertex]
        self.strips.push(strip)

    @cython.cfunc
    def _add_edge(self, start: cython.int, end: cython.int, is_ring: cython.bint) -> cython.void:
        path = self.path
        x, strip = path.x[start], path.strip[start]
        end_x, end_strip = path.x[end], path.strip[end]
        # An end on the antimeridian belongs to the side that the edge is on.
        way: cython.int = 1 if end_strip > strip else -1
        if strip != end_strip and x == way * HALF_SIDE:
            x, strip = -x, strip + way
        if strip != end_strip and end_x == -way * HALF_SIDE:
            end_x, end_strip = -end_x, end_strip - way
        # An edge along it belongs to the side that the area is on.
        is_along: cython.bint = strip == end_strip and x == end_x and abs(x) == HALF_SIDE
        if is_ring and is_along and x * (path.y[end] - path.y[start]) < 0:
            strip = end_strip = strip + (1 if x > 0 else -1)
            x = end_x = -x
        if self.strips.size == 0 or strip != self.strips.items[self.strips.size - 1]:
            self._add_vertex(start, x, strip)
        while strip != end_strip:
            self._add_crossing(start, end, strip, way)
            strip += way
        self._add_vertex(end, end_x, strip)

    @cython.cfunc
    def _add_crossing(
        self, start: cython.int, end: cython.int, strip: cython.int, way: cython.int
    ) -> cython.void:
        path = self.path
        west = start if way > 0 else end
        east = end if way > 0 else start
        before = HALF_SIDE - path.x[west]
        before += 2 * HALF_SIDE * (min(strip, strip + way) - path.strip[west])
        beyond = HALF_SIDE + path.x[east]
        beyond += 2 * HALF_SIDE * (path.strip[east] - max(strip, strip + way))
        t = before / (before + beyond)
        for side in range(2):
            x = -way * HALF_SIDE if side else way * HALF_SIDE
            added = self.points.add(x, lerp(path.y[west], path.y[east], t))
            self.points.interpolate_extras(
                added, path.source, path.first + west, path.first + east, t
            )
            self.strips.push(strip + side * way)
