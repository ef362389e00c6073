"""Takes corners out of a ring, the cheapest first. The ring stays simple and only grows.

A collapse either drops a reflex corner, or replaces an edge by the crossing of its neighbours'
lines. Both add triangles that run counter-clockwise, so no winding number falls. If the new ring
is simple, it therefore covers the old one.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.ring import doubles_back, indexed_ring, is_clear, mitre
from pg_generalize._kernels.fence.scale import FenceScale, place
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import cross, dot, length, scaled


@cython.final
@cython.no_gc
@cython.cclass
class Collapser:
    """Move 2i drops corner i, and move 2i + 1 replaces the edge from it."""

    count: cython.int  # The corners that are left.
    _points: Points  # The corners by their first numbers, and then one for trials.
    _edges: RefittableBvh
    _previous: Ints
    _scale: FenceScale
    _most_height: float  # Of an added triangle.
    _queue: MinHeap  # Of offers.
    _offers: IntList  # The move of each.
    _latest: Ints  # For each move, its one offer that still holds, or NONE.

    def __init__(self, ring: Points, scale: FenceScale) -> None:
        self.count, self._scale = ring.count, scale
        self._points = Points(ring.count + 1, ring.extra_count)
        self._previous = new_ints(ring.count)
        for corner in range(ring.count):
            self._points.add_copy(ring, corner)
            self._previous[corner] = (corner + ring.count - 1) % ring.count
        self._edges = indexed_ring(self._points)
        self._points.add_copy(ring, 0)
        self._latest = new_ints(2 * ring.count)
        self._queue, self._offers = MinHeap(), IntList()

    @cython.cfunc
    def reduce(self, goal: cython.int, most_height: float) -> cython.void:
        """It stops short of `goal` corners if no move is left."""
        self._most_height = most_height
        before = self.count + 1
        while goal < self.count < before:
            # Each round offers the moves again that others had blocked.
            before = self.count
            self._queue.clear()
            self._offers.size = 0
            for corner in range(len(self._previous)):
                if self._edges.starts[corner] != NONE:
                    self._offer(2 * corner)
                    self._offer(2 * corner + 1)
            while self.count > max(goal, 2 * before // 3) and not self._queue.is_empty():
                poll()
                offer = self._queue.pop()
                move = self._offers.items[offer]
                if self._latest[move] == offer:
                    if move & 1:
                        self._replace_edge(move >> 1)
                    else:
                        self._drop_corner(move >> 1)

    @cython.cfunc
    def survivors(self) -> IntList:
        found = IntList(self.count)
        for corner in range(len(self._previous)):
            if self._edges.starts[corner] != NONE:
                found.push(corner)
        return found

    @cython.cfunc
    def ring(self) -> Points:
        corners = self.survivors()
        ring = Points(self.count, self._points.extra_count)
        for rank in range(self.count):
            ring.add_copy(self._points, corners.items[rank])
        return ring

    @cython.cfunc
    def _offer(self, move: cython.int) -> cython.void:
        poll()
        cost = self._edge_cost(move >> 1) if move & 1 else self._corner_cost(move >> 1)
        self._latest[move] = NONE
        if cost < INFINITY:
            self._latest[move] = self._offers.push(move)
            self._queue.push(self._latest[move], cost)

    @cython.cfunc
    def _corner_cost(self, b: cython.int) -> float:
        points = self._points
        a, c = self._previous[b], self._edges.ends[b]
        if points.turn(a, b, c) > 0:
            return INFINITY
        area, base = points.signed_area(a, c, b), points.distance(a, c)
        if 2 * area > self._most_height * base:
            return INFINITY
        saved = points.distance(a, b) + points.distance(b, c) - base
        return area - self._scale.length_price * saved

    @cython.cfunc
    def _edge_cost(self, b: cython.int) -> float:
        points = self._points
        a, c = self._previous[b], self._edges.ends[b]
        d = self._edges.ends[c]
        crossing = self._crossing(a, b, c, d)
        to_b: Vector = place(points, b) - crossing
        to_c: Vector = place(points, c) - crossing
        area, base = cross(to_c, to_b) / 2, points.distance(b, c)
        if not (0 < 2 * area <= self._most_height * base and self._scale.allows(crossing)):
            return INFINITY
        into, onward = place(points, b) - place(points, a), place(points, d) - place(points, c)
        first, second = crossing - place(points, a), place(points, d) - crossing
        if dot(into, first) <= 0 or dot(onward, second) <= 0:
            return INFINITY
        added = length(first) + length(second) - length(into) - base - length(onward)
        return area + self._scale.length_price * added

    @cython.cfunc
    def _crossing(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> Vector:
        """Of the lines ab and cd. It is not finite if they are parallel."""
        points = self._points
        into: Vector = place(points, b) - place(points, a)
        onward: Vector = place(points, d) - place(points, c)
        t = cross(place(points, c) - place(points, b), onward) / cross(into, onward)
        return place(points, b) + scaled(into, t)

    @cython.cfunc
    def _drop_corner(self, b: cython.int) -> cython.void:
        a, c = self._previous[b], self._edges.ends[b]
        if is_clear(self._edges, a, c, a, b):
            self._unlink(b)
            self._offer_around(a)

    @cython.cfunc
    def _replace_edge(self, b: cython.int) -> cython.void:
        points, edges = self._points, self._edges
        a, c = self._previous[b], edges.ends[b]
        d = edges.ends[c]
        trial = points.count - 1
        crossing = self._crossing(a, b, c, d)
        if not self._only_adds(crossing, a, b, c, d):
            into, onward = place(points, b) - place(points, a), place(points, d) - place(points, c)
            crossing += mitre(into, onward, self._scale.margin / 4)
            if not self._only_adds(crossing, a, b, c, d):
                return
        if (
            not doubles_back(points, a, trial, d)
            and is_clear(edges, a, trial, a, c)
            and is_clear(edges, trial, d, a, c)
        ):
            points.x[b], points.y[b] = points.x[trial], points.y[trial]
            self._unlink(c)
            edges.refit(a, a)
            self._offer_around(b)

    @cython.cfunc
    def _only_adds(
        self, crossing: Vector, a: cython.int, b: cython.int, c: cython.int, d: cython.int
    ) -> cython.bint:
        """Makes `crossing` the trial point, to go between a and d."""
        if not self._scale.allows(crossing):
            return False
        points = self._points
        trial = points.count - 1
        crossing = self._scale.clamped(crossing)
        points.x[trial], points.y[trial] = crossing.real, crossing.imag
        return (
            min(points.turn(a, trial, b), points.turn(b, trial, c), points.turn(c, trial, d)) >= 0
        )

    @cython.cfunc
    def _unlink(self, b: cython.int) -> cython.void:
        edges = self._edges
        a, c = self._previous[b], edges.ends[b]
        edges.starts[b], edges.ends[a], self._previous[c] = NONE, c, a
        self._latest[2 * b] = self._latest[2 * b + 1] = NONE
        self.count -= 1
        if 0 < b - a < 4:
            edges.refit(a, b)
        else:
            edges.refit(a, a)
            edges.refit(b, b)

    @cython.cfunc
    def _offer_around(self, corner: cython.int) -> cython.void:
        corner = self._previous[self._previous[corner]]
        for step in range(4):
            if step > 0:
                self._offer(2 * corner)
            self._offer(2 * corner + 1)
            corner = self._edges.ends[corner]
