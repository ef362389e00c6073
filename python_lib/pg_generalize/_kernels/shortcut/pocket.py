"""One body of water of a connected input: a weakly simple polygon with at most one lid."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, M_PI

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.shortcut.prices import pays_to_open
from pg_generalize._kernels.shortcut.waters import Waters


@cython.final
@cython.no_gc
@cython.cclass
class Pocket:
    """Its corners have the positions 0 to `last`, counter-clockwise from the base.

    The arrays serve one pocket after another, and all but `position` are indexed by position.
    """

    waters: Waters
    radius: float
    has_lid: cython.bint
    is_delaunay: cython.bint  # Shortcuts that were put into the mesh may have spoilt that.
    last: cython.int
    position: Ints  # For each half-edge of the pocket, where it starts.
    vertex: Ints  # One on a line has a position for each side.
    shore: Ints  # The half-edge to the next position.
    reach: Ints  # The greatest position that a mesh edge joins it to.
    next_wide: Ints  # The first corner from there on of a triangle that a lake could use.
    cove_start: Ints  # For the end of a cove, its start.
    _prefix_area: Floats  # The shoelace sum of the shore up to there.

    def __init__(self, waters: Waters) -> None:
        capacity = 2
        for triangle in range(waters.mesh.triangle_count):
            capacity += waters.is_water[triangle]
        self.waters = waters
        self.radius = (
            waters.prices.per_length / waters.prices.per_area
            if waters.prices.per_area > 0
            else INFINITY
        )
        self.position = new_ints(3 * waters.mesh.triangle_count)
        self.vertex = new_ints(capacity)
        self.shore = new_ints(capacity)
        self.reach = new_ints(capacity)
        self.next_wide = new_ints(capacity)
        self.cove_start = new_ints(capacity)
        self._prefix_area = new_floats(capacity)

    @cython.cfunc
    def load(self, triangles: IntList) -> cython.void:
        base = NONE
        self.has_lid = False
        for index in range(3 * triangles.size):
            edge = 3 * triangles.items[index // 3] + index % 3
            if not self.waters.is_diagonal(edge):
                base = edge
                if self.waters.is_lid(edge):
                    self.has_lid = True
                    break
        self.last = triangles.size + 1
        self._walk_shore(base)
        self._read_triangles(triangles)

    @cython.cfunc
    def _walk_shore(self, base: cython.int) -> cython.void:
        mesh = self.waters.mesh
        first = mesh.target(base)
        prefix_area = 0.0
        edge = base
        for position in range(self.last + 1):
            poll()
            edge = following(edge)
            while self.waters.is_diagonal(edge):
                self.position[edge] = position
                edge = following(mesh.twin[edge])
            self.position[edge] = position
            self.vertex[position] = mesh.origin[edge]
            self.shore[position] = edge
            self.reach[position] = position
            self.next_wide[position] = self.last
            self.cove_start[position] = position - 1
            self._prefix_area[position] = prefix_area
            prefix_area += mesh.points.signed_area(first, mesh.origin[edge], mesh.target(edge))

    @cython.cfunc
    def _read_triangles(self, triangles: IntList) -> cython.void:
        self.is_delaunay = True
        for index in range(triangles.size):
            poll()
            base = first = 3 * triangles.items[index]
            base = first + 1 if self.position[first + 1] > self.position[base] else base
            base = first + 2 if self.position[first + 2] > self.position[base] else base
            self._read_triangle(base)
        for position in range(self.last - 1, -1, -1):
            self.next_wide[position] = min(self.next_wide[position], self.next_wide[position + 1])
        # Without a lid, a lake needs no dam.
        if not (self.has_lid and self.is_delaunay and self.waters.prices.is_plain()):
            self.cove_start[self.last] = 0

    @cython.cfunc
    @cython.inline
    def _read_triangle(self, base: cython.int) -> cython.void:
        """`base` is the triangle's edge towards the pocket's base."""
        mesh = self.waters.mesh
        points = mesh.points
        second, third = following(base), preceding(base)
        end, start, middle = self.position[base], self.position[second], self.position[third]
        a, b, apex = mesh.origin[base], mesh.origin[second], mesh.origin[third]
        self.reach[start] = max(self.reach[start], end)
        self.reach[middle] = max(self.reach[middle], end)

        width, left, right = points.distance(a, b), points.distance(b, apex), mesh.length(third)
        # A lake holds a disc of the radius, whose center is in a triangle with an edge this long.
        if max(width, left, right) > 1.7 * self.radius:
            self.next_wide[start], self.next_wide[middle], self.next_wide[end] = start, middle, end
        if not pays_to_open(2 * points.signed_area(a, b, apex), width, left + right, self.radius):
            self.cove_start[end] = min(self.cove_start[end], start)
        if end - start < self.last:
            opposite = mesh.origin[preceding(mesh.twin[base])]
            self.is_delaunay &= not points.encircle(a, b, apex, opposite)

    @cython.cfunc
    @cython.inline
    def has_room_for_lake(self, start: cython.int, end: cython.int, price: float) -> cython.bint:
        """False if, at plain prices, no lake behind this edge can save its own perimeter."""
        if self.next_wide[start + 1] >= end:
            return False
        per_length = self.waters.prices.per_length
        least_price = max(4 * M_PI * self.radius * per_length, 2 * price)
        return self.area_cost(start, end) > 0.999 * least_price

    @cython.cfunc
    @cython.inline
    def price(self, start: cython.int, end: cython.int) -> float:
        """Of the shore, a shortcut or the lid."""
        if start == end:
            return 0
        is_input: cython.bint = end == start + 1 or (end - start == self.last and not self.has_lid)
        waters = self.waters
        return waters.prices.edge(
            waters.mesh.points, self.vertex[start], self.vertex[end], is_input
        )

    @cython.cfunc
    @cython.inline
    def area_cost(self, start: cython.int, end: cython.int) -> float:
        """The price of the area behind a shortcut: the paper's c_A(P[e]) (§3)."""
        points = self.waters.mesh.points
        closing = points.signed_area(self.vertex[0], self.vertex[end], self.vertex[start])
        area = max(self._prefix_area[end] - self._prefix_area[start] + closing, 0.0)
        return self.waters.prices.per_area * area
