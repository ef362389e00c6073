"""The Delaunay triangulation of distinct points, by Bowyer-Watson insertion."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.half_edges import (
    GHOST,
    NONE,
    following,
    preceding,
    triangle_of,
)
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.points import Points

# Each round inserts this many times as many points as the one before. A power of two.
_GROWTH: Final = 8
_LONG_WALK: Final = 32
_GOLDEN_RATIO_BITS: Final[cython.ulonglong] = 0x9E3779B97F4A7C15


@cython.cfunc
def delaunay_mesh(points: Points) -> Mesh:
    """Fast if `points` are in spatial order: an even sample goes in first, then ever finer ones."""
    mesh = Mesh(points)
    third = 2
    while third < points.count and points.turn(0, 1, third) == 0:
        third += 1
    if third >= points.count:
        return mesh

    builder = _BowyerWatson(mesh)
    builder.start(third)
    is_in = new_flags(points.count)
    is_in[0] = is_in[1] = is_in[third] = True
    stride = 1
    while stride * _GROWTH < points.count:
        stride *= _GROWTH
    while stride > 0:
        for sample in range(points.count // stride):
            # At even steps, a sample of a staircase would have only its outer corners.
            vertex = sample * stride + (_scrambled(sample + stride) & (stride - 1))
            if not is_in[vertex]:
                is_in[vertex] = True
                builder.insert(vertex)
        stride //= _GROWTH

    for edge in range(3 * mesh.triangle_count):
        if mesh.origin[edge] != GHOST:
            mesh.leaving[mesh.origin[edge]] = edge
    return mesh


@cython.cfunc
@cython.exceptval(check=False)
def _scrambled(number: cython.ulonglong) -> cython.int:
    bits: cython.ulonglong = number * _GOLDEN_RATIO_BITS
    return cython.cast(cython.int, ((bits ^ (bits >> 32)) * _GOLDEN_RATIO_BITS) >> 33)


@cython.cfunc
def _ghost_holds(
    points: Points, a: cython.int, b: cython.int, c: cython.int, vertex: cython.int
) -> cython.bint:
    """A ghost's circle is the open half-plane beyond its real edge, and that edge."""
    if a == GHOST:
        a, b = b, c
    elif b == GHOST:
        a, b = c, a
    side = points.turn(a, b, vertex)
    if side != 0:
        return side > 0
    return points.precedes(a, vertex) == points.precedes(vertex, b)


@cython.final
@cython.no_gc
@cython.cclass
class _BowyerWatson:
    mesh: Mesh
    points: Points
    recent: cython.int  # An edge of a real triangle near the last point.
    pending: IntList  # Half-edges whose triangles may be in the cavity.
    slots: IntList  # The cavity's triangles, for reuse.
    rim: IntList  # The half-edges that face the cavity, counter-clockwise.

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh
        self.points = mesh.points
        self.pending = IntList()
        self.slots = IntList()
        self.rim = IntList()

    @cython.cfunc
    def start(self, third: cython.int) -> cython.void:
        """The triangle of the points 0, 1 and `third`, and its three ghosts."""
        mesh = self.mesh
        second = 1
        if self.points.turn(0, second, third) < 0:
            second, third = third, second
        mesh.origin[0] = 0
        mesh.origin[1] = second
        mesh.origin[2] = third
        mesh.triangle_count = 1
        for edge in range(3):
            self.rim.push(2 - edge)
        self.build_fan(GHOST)
        self.recent = 0

    @cython.cfunc
    def insert(self, vertex: cython.int) -> cython.void:
        """Replaces the triangles whose circles hold `vertex` by a fan around it."""
        mesh = self.mesh
        pending = self.pending
        first = self.locate(vertex)
        self.slots.push(first)
        for corner in range(3):
            pending.push(mesh.twin[3 * first + 2 - corner])
        # The cavity has no inner vertex, so this search meets each of its triangles once.
        while pending.size > 0:
            poll()
            edge = pending.pop()
            if self.conflicts(edge, vertex):
                self.slots.push(triangle_of(edge))
                pending.push(mesh.twin[preceding(edge)])
                pending.push(mesh.twin[following(edge)])
            else:
                self.rim.push(edge)
        self.build_fan(vertex)

    @cython.cfunc
    def locate(self, vertex: cython.int) -> cython.int:
        """Walks to a triangle that covers `vertex`, or to a ghost that faces it."""
        mesh = self.mesh
        edge = self.recent
        steps: cython.int = 0
        if self.points.turn(mesh.origin[edge], mesh.origin[following(edge)], vertex) < 0:
            edge = mesh.twin[edge]
        while True:
            poll()
            apex = mesh.origin[preceding(edge)]
            if apex == GHOST:
                return triangle_of(edge)
            first, second = following(edge), preceding(edge)
            # A long walk may be going along a fan, whose way out is a short edge.
            steps += 1
            if steps > _LONG_WALK and self.span(second) < self.span(first):
                first, second = second, first
            if self.points.turn(mesh.origin[first], mesh.origin[following(first)], vertex) < 0:
                edge = mesh.twin[first]
            elif self.points.turn(mesh.origin[second], mesh.origin[following(second)], vertex) < 0:
                edge = mesh.twin[second]
            else:
                return triangle_of(edge)

    @cython.cfunc
    @cython.inline
    def span(self, edge: cython.int) -> float:
        """The squared length of an edge between real vertices."""
        a, b = self.mesh.origin[edge], self.mesh.origin[following(edge)]
        dx, dy = self.points.x[b] - self.points.x[a], self.points.y[b] - self.points.y[a]
        return dx * dx + dy * dy

    @cython.cfunc
    @cython.inline
    def conflicts(self, edge: cython.int, vertex: cython.int) -> cython.bint:
        """Whether `vertex` is in the circle of the triangle of `edge`."""
        first = 3 * triangle_of(edge)
        a, b, c = self.mesh.origin[first], self.mesh.origin[first + 1], self.mesh.origin[first + 2]
        if min(a, b, c) == GHOST:
            return _ghost_holds(self.points, a, b, c, vertex)
        return self.points.encircle(a, b, c, vertex)

    @cython.cfunc
    def build_fan(self, vertex: cython.int) -> cython.void:
        mesh = self.mesh
        while self.slots.size < self.rim.size:
            self.slots.push(mesh.triangle_count)
            mesh.triangle_count += 1
        previous = 3 * self.slots.items[self.slots.size - 1]
        self.recent = NONE
        for index in range(self.rim.size):
            outer = self.rim.items[index]
            base = 3 * self.slots.items[index]
            start = mesh.origin[following(outer)]
            end = mesh.origin[outer]
            mesh.origin[base] = start
            mesh.origin[base + 1] = end
            mesh.origin[base + 2] = vertex
            mesh.twin[base] = outer
            mesh.twin[outer] = base
            mesh.twin[base + 2] = previous + 1
            mesh.twin[previous + 1] = base + 2
            if min(start, end) != GHOST:
                self.recent = base
            previous = base
        self.slots.size = 0
        self.rim.size = 0
