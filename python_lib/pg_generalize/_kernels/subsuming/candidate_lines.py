"""The lines that the middle edges of a long cap on one run could lie on (§4.2 and §4.4)."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import hypot, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.lines import cross, direction_turn

# The work of comparing a line with one corner, where passing over a far line is 1.
_CORNER_WORK: Final = 4


@cython.final
@cython.cclass
class CandidateLines:
    """Line i goes through `tails[i]` and `heads[i]`."""

    caps: Caps
    boundary: Boundary
    points: Points
    _through_vertices: cython.bint  # Lines join any two vertices, and not only the ends of a side.
    _vertices: IntList
    _ring_starts: IntList  # Where each ring starts in `_vertices`.
    _near: IntList  # The vertices around the run, where all would be too many.
    _x: float  # The disc of `_set_disc`.
    _y: float
    _radius: float
    tails: IntList
    heads: IntList
    # A corner on the line or on its left. The line's direction is between those of its sides.
    pivots: IntList
    _gaps: Floats  # From each line to its pivot.
    _work: Work

    def __init__(self, caps: Caps, through_vertices: cython.bint, work: Work) -> None:
        boundary = caps.boundary
        self.caps = caps
        self.boundary = boundary
        self.points = boundary.points
        self._through_vertices = through_vertices
        self._vertices = IntList()
        self._ring_starts = IntList()
        self._near = IntList()
        self.tails = IntList()
        self.heads = IntList()
        self.pivots = IntList()
        self._gaps = new_floats(16)
        self._work = work
        outline = boundary.outline
        for ring in range(len(boundary.ring_first)):
            self._ring_starts.push(self._vertices.size)
            if through_vertices:  # Those in the middle of a side count too.
                for vertex in range(outline.path_start(ring), outline.path_stop(ring) - 1):
                    poll()
                    self._vertices.push(self.points.add_copy(outline.points, vertex))
            else:
                first = boundary.ring_first[ring]
                for side in range(first, first + boundary.ring_size[ring]):
                    self._vertices.push(side)
        self._ring_starts.push(self._vertices.size)

    @cython.cfunc
    def collect(self, run: cython.int, work: cython.longlong, most: cython.int) -> cython.bint:
        """Finds a run's lines. False if it left some out, to keep within `work` or to `most`."""
        start, end = self.boundary.run_first.items[run], self.boundary.run_last.items[run]
        self.tails.size = self.heads.size = self.pivots.size = 0
        self._set_disc(start + 1, end)
        is_complete = self._list_near(run, work // 2)
        limit = self._work.spent + work
        vertices = self._vertices if is_complete else self._near
        for index in range(vertices.size):
            poll()
            vertex = vertices.items[index]
            if self._through_vertices:
                for other in range(index):
                    self._consider(run, vertices.items[other], vertex)
            else:
                self._consider(run, vertex, vertex + 1)
            if self.tails.size > 4 * most:
                self._keep_closest(most)
                is_complete = False
            if self._work.spent > limit:
                is_complete = False
                break
        if self.tails.size > most:
            self._keep_closest(most)
            return False
        return is_complete

    @cython.cfunc
    def _set_disc(self, first: cython.int, last: cython.int) -> cython.void:
        """A disc that holds every corner that a cap could have, with room for rounding."""
        points = self.points
        middle = (first + last) >> 1
        self._x, self._y = points.x[middle], points.y[middle]
        radius: float = 0.0
        for vertex in range(first, last + 1):
            radius = max(radius, hypot(points.x[vertex] - self._x, points.y[vertex] - self._y))
        self._radius = 1.001 * (radius + self.caps.max_distance)

    @cython.cfunc
    def _list_near(self, run: cython.int, most: cython.longlong) -> cython.bint:
        """True if there are at most `most` lines. If not, lists the vertices around the run."""
        if self._through_vertices:
            most = cython.cast(cython.longlong, sqrt(2.0 * most))
        if self._vertices.size <= most:
            return True
        ring = self.boundary.run_ring.items[run]
        first = self._ring_starts.items[ring]
        size = self._ring_starts.items[ring + 1] - first
        middle = (self.boundary.run_first.items[run] + self.boundary.run_last.items[run]) >> 1
        if self._through_vertices:
            middle = self.boundary.origins.items[middle] - self.boundary.outline.path_start(ring)
        else:
            middle -= self.boundary.ring_first[ring]
        self._near.size = 0
        for rank in range(min(size, most // 4 + 2)):
            offset = rank >> 1 if rank & 1 == 0 else size - 1 - (rank >> 1)
            self._near.push(self._vertices.items[first + (middle + offset) % size])
        return False

    @cython.cfunc
    def _consider(self, run: cython.int, a: cython.int, b: cython.int) -> cython.void:
        points = self.points
        self._work.add(1)
        dx, dy = points.x[b] - points.x[a], points.y[b] - points.y[a]
        left, right = dx * (self._y - points.y[a]), dy * (self._x - points.x[a])
        slack: float = 1e-14 * (abs(left) + abs(right))
        if abs(left - right) > self._radius * (abs(dx) + abs(dy)) + slack or dx == dy == 0:
            return
        start, end = self.boundary.run_first.items[run], self.boundary.run_last.items[run]
        self._work.add(_CORNER_WORK * (end - start + 1))
        before = direction_turn(points, start, start + 1, a, b)
        for pivot in range(start + 1, end + 1):
            poll()
            after = direction_turn(points, pivot, pivot + 1, a, b)
            if after != 0 and after != before:
                tail, head = (a, b) if after < 0 else (b, a)
                side = points.turn(tail, head, pivot)
                # The line of the side before gives nothing that two shorter caps do not.
                if side > 0 or (side == 0 and before != 0):
                    line = self.tails.push(tail)
                    self.heads.push(head)
                    self.pivots.push(pivot)
                    if line == len(self._gaps):
                        self._gaps = grown_floats(self._gaps, 2 * line)
                    self._gaps[line] = cross(points, tail, head, tail, pivot) / hypot(dx, dy)
            before = after

    @cython.cfunc
    def _keep_closest(self, most: cython.int) -> cython.void:
        heap = MinHeap()
        self._work.add(16 * self.tails.size)
        for line in range(self.tails.size):
            poll()
            heap.push(line, self._gaps[line])
        tails, heads, pivots, gaps = IntList(), IntList(), IntList(), new_floats(4 * most + 16)
        for rank in range(most):
            poll()
            line = heap.pop()
            tails.push(self.tails.items[line])
            heads.push(self.heads.items[line])
            pivots.push(self.pivots.items[line])
            gaps[rank] = self._gaps[line]
        self.tails, self.heads, self.pivots, self._gaps = tails, heads, pivots, gaps
