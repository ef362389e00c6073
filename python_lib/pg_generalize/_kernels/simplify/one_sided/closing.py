"""Decides which triangles on the free side a result may swallow.

A triangle stays open unless all of it is proved to lie within the radius of the boundary. So does
whatever a disc of that radius can roll up to from there, because a vertex that the disc touches
widens the band. What is left is much like the morphological closing, but on the input's vertices.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import following, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.simplify.frames import FLAT, Frames
from pg_generalize._kernels.simplify.metric import Metric

# The discs at the ends of a gap must overlap enough for a link to pass.
_WIDEST_GAP: Final = 1.99


@cython.cfunc
def open_triangles(
    region: Region, is_inner: cython.bint, radius: float, metric: Metric | None
) -> Flags:
    """The ghosts are open for the outer side, and so is all that touches a seam for either."""
    mesh = region.mesh
    depths = _Depths(region, radius, metric)
    is_open = new_flags(mesh.triangle_count)
    pending = IntList()
    for triangle in range(mesh.triangle_count):
        poll()
        if region.inside[triangle] == is_inner and (
            mesh.is_ghost(triangle) or not depths.is_shallow(triangle)
        ):
            is_open[triangle] = True
            pending.push(triangle)
    while pending.size > 0:
        poll()
        triangle = pending.pop()
        for edge in range(3 * triangle, 3 * triangle + 3):
            twin = mesh.twin[edge]
            other = triangle_of(twin)
            if is_open[other] or region.inside[other] != is_inner:
                continue
            apex = mesh.origin[preceding(twin)]
            depths.move_frame(other)
            if _rolls_to(depths, mesh.origin[edge], mesh.origin[twin], apex):
                is_open[other] = True
                pending.push(other)
    return is_open


@cython.cfunc
def _rolls_to(depths: _Depths, a: cython.int, b: cython.int, apex: cython.int) -> cython.bint:
    """Whether a disc from the left of ab passes between the two, or reaches the apex first."""
    radius = depths.radius
    dx, dy = depths.offset(a, b)
    length = sqrt(dx * dx + dy * dy)
    if not 0 < length <= _WIDEST_GAP * radius:
        return True
    rise = sqrt(radius * radius - 0.25 * length * length) / length
    x, y = depths.offset(a, apex)
    x, y = x - (0.5 * dx - rise * dy), y - (0.5 * dy + rise * dx)
    return x * x + y * y < radius * radius


@cython.final
@cython.cclass
class _Depths:
    region: Region
    points: Points
    radius: float
    neighbours: Ints  # For each vertex, one before it on the boundary and one after.
    metric: Metric | None
    frame: Frames  # That of the triangle in question.

    def __init__(self, region: Region, radius: float, metric: Metric | None) -> None:
        mesh = region.mesh
        self.region = region
        self.points = mesh.points
        self.radius = radius
        self.metric = metric
        self.frame = FLAT
        if metric is not None:
            self.frame = Frames(1)
            metric.start_frames(radius)
        self.neighbours = new_ints(2 * mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if region.is_boundary(edge):
                self.neighbours[2 * mesh.target(edge)] = mesh.origin[edge]
                self.neighbours[2 * mesh.origin[edge] + 1] = mesh.target(edge)

    @cython.cfunc
    def move_frame(self, triangle: cython.int) -> cython.void:
        if self.metric is not None:
            origin, edge = self.region.mesh.origin, 3 * triangle
            a, b, c = origin[edge], origin[edge + 1], origin[edge + 2]
            xx, xy, yy = self.metric.frame(self.points, a, b, c)
            self.frame.set(0, xx, xy, yy)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def offset(self, a: cython.int, b: cython.int) -> tuple[cython.double, cython.double]:
        dx, dy = self.points.x[b] - self.points.x[a], self.points.y[b] - self.points.y[a]
        return self.frame.local(0, dx, dy)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def length(self, a: cython.int, b: cython.int) -> float:
        dx, dy = self.offset(a, b)
        return sqrt(dx * dx + dy * dy)

    @cython.cfunc
    def is_shallow(self, triangle: cython.int) -> cython.bint:
        origin = self.region.mesh.origin
        if self.metric is not None:
            for edge in range(3 * triangle, 3 * triangle + 3):
                if self.metric.is_on_seam(self.points.x[origin[edge]], self.points.y[origin[edge]]):
                    return False
            self.move_frame(triangle)
        if self.discs_cover(
            origin[3 * triangle], origin[3 * triangle + 1], origin[3 * triangle + 2]
        ):
            return True
        for edge in range(3 * triangle, 3 * triangle + 3):
            a, b, c = origin[edge], origin[following(edge)], origin[preceding(edge)]
            for side in range(2):
                if self.strips_cover(a, b, c, self.neighbours[2 * a + side]):
                    return True
                if self.strips_cover(b, a, c, self.neighbours[2 * b + side]):
                    return True
        return False

    @cython.cfunc
    def discs_cover(self, a: cython.int, b: cython.int, c: cython.int) -> cython.bint:
        """Whether the discs at the corners do.

        The deepest point is the circumcentre, or else where the longest side meets a bisector.
        """
        for _ in range(2):
            if self.length(a, b) < max(self.length(b, c), self.length(c, a)):
                a, b, c = b, c, a
        base, left, right = self.length(a, b), self.length(a, c), self.length(b, c)
        if base <= self.radius:
            return True
        if base > 4 * self.radius:
            return False
        dx, dy = self.offset(a, b)
        dx, dy = dx / base, dy / base
        x, y = self.offset(a, c)
        if left * left + right * right > base * base:
            return left * right <= 2 * self.radius * (dx * y - dy * x)
        along = dx * x + dy * y
        return left * left <= 2 * self.radius * along and (
            right * right <= 2 * self.radius * (base - along)
        )

    @cython.cfunc
    def strips_cover(
        self, a: cython.int, b: cython.int, c: cython.int, end: cython.int
    ) -> cython.bint:
        """Whether the strip round the edge from a to `end` holds ab, and one at c the rest.

        The distance from an edge is convex, so the first strip holds a part of ac and of bc.
        """
        radius = self.radius
        at_b = self.distance(a, end, b, b, 0)
        if not at_b <= radius:
            return False
        at_c = self.distance(a, end, c, c, 0)
        if at_c <= radius:
            return True
        for side in range(2):
            other = self.neighbours[2 * c + side]
            if (
                self.distance(c, other, a, c, radius / at_c) <= radius
                and self.distance(c, other, b, c, (radius - at_b) / (at_c - at_b)) <= radius
            ):
                return True
        return False

    @cython.cfunc
    def distance(
        self, start: cython.int, end: cython.int, a: cython.int, b: cython.int, t: float
    ) -> float:
        """From the edge to the point at t along ab."""
        points = self.points
        return sqrt(
            self.frame.gap(
                0,
                points.x[a] - points.x[start] + t * (points.x[b] - points.x[a]),
                points.y[a] - points.y[start] + t * (points.y[b] - points.y[a]),
                points.x[end] - points.x[start],
                points.y[end] - points.y[start],
            )
        )
