"""Finds rings that lie wholly under a cap, which no test of crossing edges can see."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.subsuming.boundary import Boundary


@cython.final
@cython.cclass
class RingFinder:
    """One vertex stands for each ring: if possible, one that touches no other ring."""

    boundary: Boundary
    points: Points
    _index: PackedRtree
    _vertices: IntList  # By ring.
    _found: IntList
    _loop: IntList  # The outline of the area under the cap.
    work: cython.longlong  # Counts the rings and edges tested.

    def __init__(self, boundary: Boundary) -> None:
        self.boundary = boundary
        self.points = boundary.points
        self.work = 0

    @cython.cfunc
    def _build_index(self) -> cython.void:
        boundary = self.boundary
        count = len(boundary.ring_first)
        self._vertices = IntList(count)
        self._found = IntList()
        self._loop = IntList()
        places = Linework(count, 0)
        for ring in range(count):
            poll()
            vertex = boundary.ring_first[ring]
            last = vertex + boundary.ring_size[ring] - 1
            while vertex < last and boundary.is_touch[vertex]:
                vertex += 1
            self._vertices.push(vertex)
            places.starts.push(places.points.add_copy(self.points, vertex))
            places.ends.push(ring)
        self._index = PackedRtree(places)

    @cython.cfunc
    def is_any_under(
        self,
        run: cython.int,
        first: cython.int,
        last: cython.int,
        corner: cython.int,
        size: cython.int,
        start: cython.int,
        end: cython.int,
    ) -> cython.bint:
        """Whether another ring lies between the sides `first` to `last` and the path that goes
        from the point `start` through `size` corners to the point `end`.
        """
        if len(self.boundary.ring_first) == 1:
            return False
        if self._index is None:
            self._build_index()
        points, loop = self.points, self._loop
        loop.size = 0
        loop.push(start)
        for point in range(corner, corner + size):
            loop.push(point)
        loop.push(end)
        for point in range(last + 1, first - 1, -1):
            loop.push(point)

        west = east = points.x[start]
        south = north = points.y[start]
        for index in range(loop.size):
            x, y = points.x[loop.items[index]], points.y[loop.items[index]]
            west, south, east, north = min(west, x), min(south, y), max(east, x), max(north, y)
        self._index.find(west, south, east, north, self._found)
        self.work += self._found.size
        for index in range(self._found.size):
            ring = self._found.items[index]
            vertex = self._vertices.items[ring]
            if (
                ring != self.boundary.run_ring.items[run]
                and not points.coincide(vertex, first)
                and not points.coincide(vertex, last + 1)
                and self._encloses(vertex)
            ):
                return True
        return False

    @cython.cfunc
    def _encloses(self, point: cython.int) -> cython.bint:
        points = self.points
        y = points.y[point]
        winding = 0
        a = self._loop.items[self._loop.size - 1]
        self.work += self._loop.size
        for index in range(self._loop.size):
            poll()
            b = self._loop.items[index]
            if points.y[a] <= y < points.y[b] and points.turn(a, b, point) > 0:
                winding += 1
            elif points.y[b] <= y < points.y[a] and points.turn(a, b, point) < 0:
                winding -= 1
            a = b
        return winding != 0
