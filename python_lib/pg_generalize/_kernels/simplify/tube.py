"""The discs around the input's vertices, and the tests that keep a link within the bound."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, fabs, sqrt

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.frames import MISSED, Frames

# Lets a distance of exactly the tolerance pass, well inside the promised relative 1e-9.
_TIE: Final = 1 + 1e-10


@cython.final
@cython.cclass
class Tube:
    borders: Borders
    x: Floats
    y: Floats
    radius: Floats  # For each vertex, at most the tolerance. 0 pins the result to that vertex.
    frames: Frames  # For each vertex. Its disc is round in that frame.
    rounding: float  # More than rounding can add to a distance.
    max_x: float  # The limit on a new vertex's absolute x, finite for longitude and latitude.
    max_y: float

    def __init__(self, borders: Borders, tolerance: float) -> None:
        self.borders = borders
        self.x = borders.points.x
        self.y = borders.points.y
        self.rounding = borders.rounding()
        self.max_x, self.max_y = coordinate_limits(borders.widest_x, borders.widest_y)
        self.radius = new_floats(borders.points.count)
        radius = min(tolerance, 8 * (borders.widest_x + borders.widest_y))
        if borders.metric is not None:
            self.max_x = self.max_y = INFINITY
            radius = min(tolerance, borders.metric.max_radius)
        self.frames = borders.frames(radius)
        for vertex in range(borders.points.count):
            self.radius[vertex] = radius
            self.limit_radius(vertex, borders.tolerance_of(borders.border_of.items[vertex], radius))

    @cython.cfunc
    def limit_radius(self, vertex: cython.int, radius: float) -> cython.void:
        """A disc that rounding would blur becomes a pin."""
        self.radius[vertex] = min(self.radius[vertex], radius) if radius > 4 * self.rounding else 0

    @cython.cfunc
    @cython.inline
    def x_from(self, x: float, position: float) -> float:
        """The input's x at `position`, less `x`."""
        vertex = vertex_at_or_before(position)
        if vertex == position:
            return self.x[vertex] - x
        return self.x[vertex] - x + (position - vertex) * (self.x[vertex + 1] - self.x[vertex])

    @cython.cfunc
    @cython.inline
    def y_from(self, y: float, position: float) -> float:
        vertex = vertex_at_or_before(position)
        if vertex == position:
            return self.y[vertex] - y
        return self.y[vertex] - y + (position - vertex) * (self.y[vertex + 1] - self.y[vertex])

    @cython.cfunc
    def holds(self, x: float, y: float, position: float) -> cython.bint:
        """Whether a vertex of the result may be here, and stand for `position` (Theorem 10)."""
        if not (fabs(x) <= self.max_x and fabs(y) <= self.max_y):
            return False
        if x < self.borders.west_cut or x > self.borders.east_cut:
            return False
        if self.borders.metric is not None and not self.borders.metric.allows(x, y):
            return False
        dx, dy = self.x_from(x, position), self.y_from(y, position)
        vertex = vertex_at_or_before(position)
        radius = max(self.radius[vertex] - 0.25 * self.rounding, 0.0)
        return self.frames.squared(vertex, dx, dy) <= radius * radius

    @cython.cfunc
    def admits(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        """Whether a link of held vertices stabs its discs in order (Definition 4, Lemma 12)."""
        x, y = chain.x[start], chain.y[start]
        ray_x, ray_y = chain.x[end] - x, chain.y[end] - y
        length = sqrt(ray_x * ray_x + ray_y * ray_y)
        error = 8 * DBL_EPSILON * length + 1e-150
        if length > 1e-150:
            ray_x, ray_y = ray_x / length, ray_y / length
        else:
            ray_x, ray_y = 1.0, 0.0
        reached = 0.0
        first = vertex_at_or_before(chain.position[start]) + 1
        if (
            self.borders.metric is not None
            and first < chain.position[end]
            and self.borders.metric.flattens(chain, start, end, self.x[first], self.y[first])
        ):
            return False
        for vertex in range(first, vertex_at_or_after(chain.position[end])):
            poll()
            dx, dy = self.x[vertex] - x, self.y[vertex] - y
            radius = self.radius[vertex] * _TIE - error
            along, half_chord = self.frames.chord(vertex, dx, dy, ray_x, ray_y, radius)
            if half_chord == MISSED:
                return False
            reached = max(reached, along - half_chord)
            if reached > min(along + half_chord, length):
                return False
        return True

    @cython.cfunc
    @cython.inline
    def is_on_vertex(self, chain: Chain, vertex: cython.int) -> cython.bint:
        """Whether a vertex of the chain is the one of the input that it stands for."""
        given = vertex_at_or_before(chain.position[vertex])
        return (
            given == chain.position[vertex]
            and self.x[given] == chain.x[vertex]
            and self.y[given] == chain.y[vertex]
        )

    @cython.cfunc
    def is_exact(self, chain: Chain, link: cython.int) -> cython.bint:
        """Whether the link is the same curve as its stretch."""
        if not (self.is_on_vertex(chain, link) and self.is_on_vertex(chain, link + 1)):
            return False
        first = vertex_at_or_before(chain.position[link]) + 1
        for vertex in range(first, vertex_at_or_before(chain.position[link + 1])):
            poll()
            if not self.borders.is_straight(vertex):
                return False
        return True

    @cython.cfunc
    def deviation(self, chain: Chain, link: cython.int) -> float:
        """Roughly how much of the tolerance the link uses."""
        worst = 0.0
        for end in range(link, link + 2):
            dx = self.x_from(chain.x[end], chain.position[end])
            dy = self.y_from(chain.y[end], chain.position[end])
            vertex = vertex_at_or_before(chain.position[end])
            worst = max(worst, self.frames.squared(vertex, dx, dy))
        x, y = chain.x[link], chain.y[link]
        dx, dy = chain.x[link + 1] - x, chain.y[link + 1] - y
        first = vertex_at_or_before(chain.position[link]) + 1
        for vertex in range(first, vertex_at_or_after(chain.position[link + 1])):
            poll()
            gap = self.frames.gap(vertex, self.x[vertex] - x, self.y[vertex] - y, dx, dy)
            worst = max(worst, gap)
        return sqrt(worst)
