"""The part of a mesh in which paths may run."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.routing import limits
from pg_generalize._kernels.routing.steps import (
    CROSS,
    ENTER,
    LEAVE,
    SLIDE,
    edge_of,
    kind_of,
    step_of,
)


@cython.cfunc
def ulp_of(points: Points) -> float:
    largest: float = 0.0
    for point in range(points.count):
        largest = max(largest, abs(points.x[point]), abs(points.y[point]))
    return DBL_EPSILON * largest


@cython.final
@cython.no_gc
@cython.cclass
class FreeSpace:
    """The triangles marked `free`, with the mesh's constraints as walls."""

    mesh: Mesh
    points: Points  # The mesh's `vertex_count` vertices, then whatever points the paths need.
    free: Flags
    passable: Flags  # By half-edge: it has a free triangle on both sides, and is no wall.
    is_zero_width: Flags  # By half-edge: a path may slide along it, though neither side is free.
    needs_clearance: Flags  # By vertex: paths pass it at about `clearance` where they can.
    keeps_ties: cython.bint  # Where they cannot, they touch it rather than take one more link.
    clearance: float
    ulp: float
    vertex_count: cython.int
    max_steps: cython.int
    _last_found: cython.int  # The triangle from which the next point is located.
    work: Work

    def __init__(self, mesh: Mesh, free: Flags) -> None:
        self.mesh = mesh
        self.points = points = mesh.points
        self.vertex_count = points.count
        self.free = free
        self.passable = new_flags(3 * mesh.triangle_count)
        for edge in range(3 * mesh.triangle_count):
            self.passable[edge] = free[triangle_of(edge)] and mesh.step[edge] == 0
        self.is_zero_width = new_flags(3 * mesh.triangle_count)
        self.needs_clearance = new_flags(points.count)
        self.clearance = 0.0
        self.keeps_ties = False
        self.ulp = ulp_of(points)
        self.max_steps = limits.MAX_STEPS
        self.work = Work(
            limits.MAX_WORK,
            "the path needs more than {} visits to triangles of region",
            "Split the path, or simplify region.",
        )
        self._last_found = NONE

    @cython.cfunc
    @cython.inline
    def inverse(self, step: cython.int) -> cython.int:
        edge, kind = edge_of(step), kind_of(step)
        if kind == ENTER:
            return step_of(edge, LEAVE)
        if kind == LEAVE:
            return step_of(edge, ENTER)
        return step_of(self.mesh.twin[edge], kind)

    @cython.cfunc
    @cython.inline
    def left(self, step: cython.int) -> cython.int:
        """The left end of the step's portal. All but crossings have a single vertex as portal."""
        if kind_of(step) == CROSS or kind_of(step) == SLIDE:
            return self.mesh.origin[following(edge_of(step))]
        return self.mesh.origin[edge_of(step)]

    @cython.cfunc
    @cython.inline
    def right(self, step: cython.int) -> cython.int:
        return self.mesh.origin[edge_of(step)] if kind_of(step) == CROSS else self.left(step)

    @cython.cfunc
    @cython.inline
    def touches(self, step: cython.int, vertex: cython.int) -> cython.bint:
        return self.left(step) == vertex or self.right(step) == vertex

    @cython.cfunc
    def holds(self, step: cython.int, point: cython.int) -> cython.bint:
        """Whether a point of the triangle before or after the step lies on its portal."""
        if kind_of(step) == CROSS:
            return self.points.turn(self.right(step), self.left(step), point) == 0
        return self.points.coincide(self.left(step), point)

    @cython.cfunc
    @cython.inline
    def triangle_after(self, step: cython.int) -> cython.int:
        """NONE if the step ends on a vertex."""
        if kind_of(step) == CROSS:
            return triangle_of(self.mesh.twin[edge_of(step)])
        return triangle_of(edge_of(step)) if kind_of(step) == LEAVE else NONE

    @cython.cfunc
    def edge_from(self, triangle: cython.int, point: cython.int) -> cython.int:
        """The triangle's half-edge that starts at the point's place, or NONE."""
        for edge in range(3 * triangle, 3 * triangle + 3):
            if self.points.coincide(self.mesh.origin[edge], point):
                return edge
        return NONE

    @cython.cfunc
    def fan_start(self, edge: cython.int) -> cython.int:
        """The first wall clockwise from `edge` around its origin."""
        while self.passable[edge]:
            self.work.spend(1)
            edge = following(self.mesh.twin[edge])
        return edge

    @cython.cfunc
    def locate(self, point: cython.int) -> cython.int:
        """A free triangle that covers the point, or NONE."""
        mesh = self.mesh
        triangle = self._find_triangle(point)
        if triangle == NONE or self.free[triangle]:
            return triangle
        first = self.edge_from(triangle, point)
        if first != NONE:
            edge = mesh.twin[preceding(first)]
            while edge != first:
                self.work.spend(1)
                if self.free[triangle_of(edge)]:
                    return triangle_of(edge)
                edge = mesh.twin[preceding(edge)]
        for edge in range(3 * triangle, 3 * triangle + 3):
            if self.free[mesh.neighbour(edge)] and self.holds(step_of(edge, CROSS), point):
                return mesh.neighbour(edge)
        return NONE

    @cython.cfunc
    def locate_near(self, point: cython.int, vertex: cython.int) -> cython.int:
        edge = self.mesh.leaving[vertex]
        while not self.free[triangle_of(edge)]:
            self.work.spend(1)
            edge = self.mesh.twin[preceding(edge)]
            if edge == self.mesh.leaving[vertex]:
                return self.locate(point)
        self._last_found = triangle_of(edge)
        return self.locate(point)

    @cython.cfunc
    def _find_triangle(self, point: cython.int) -> cython.int:
        """Walks towards the point, trying edges in a shuffled order so as not to circle."""
        mesh = self.mesh
        if mesh.triangle_count == 0:
            return NONE
        triangle: cython.int = max(self._last_found, 0)
        while mesh.is_ghost(triangle):
            triangle += 1
        shuffle: cython.ulonglong = 1
        while not mesh.is_ghost(triangle):
            self.work.spend(1)
            shuffle = shuffle * 48271 % 2147483647
            edge: cython.int = 3 * triangle + shuffle % 3
            for _ in range(3):
                if self.points.turn(mesh.origin[edge], mesh.target(edge), point) < 0:
                    triangle = mesh.neighbour(edge)
                    break
                edge = following(edge)
            else:
                self._last_found = triangle
                return triangle
        return NONE
