"""A triangulation of the whole plane, as arrays over half-edges (see half_edges.py)."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import (
    GHOST,
    NONE,
    following,
    preceding,
    triangle_of,
)
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points


@cython.final
@cython.no_gc
@cython.cclass
class Mesh:
    """Ghost triangles close the mesh, so every half-edge has a twin."""

    points: Points
    origin: Ints  # For each half-edge, the vertex where it starts.
    twin: Ints  # The half-edge that runs the other way.
    step: Ints  # The winding number on its left less that on its right. Not 0 on a constraint.
    leaving: Ints  # For each vertex, one of the half-edges that start there.
    triangle_count: cython.int  # With the ghosts. Points that all lie on one line have none.

    def __init__(self, points: Points) -> None:
        edge_count = 3 * max(2 * points.count - 2, 0)
        self.points = points
        self.origin = new_ints(edge_count)
        self.twin = new_ints(edge_count)
        self.step = new_ints(edge_count)
        self.leaving = new_ints(points.count)
        self.triangle_count = 0

    @cython.cfunc
    def find_edge(self, start: cython.int, end: cython.int) -> cython.int:
        """The half-edge from `start` to `end`, or NONE.

        It turns around both ends at once, since one of them may have very many edges.
        """
        poll()
        out = self.leaving[start]
        back = self.leaving[end]
        while True:
            if self.target(out) == end:
                return out
            if self.target(back) == start:
                return self.twin[back]
            out = self.twin[preceding(out)]
            back = self.twin[preceding(back)]
            if out == self.leaving[start] or back == self.leaving[end]:
                return NONE

    @cython.cfunc
    def edge_towards(self, start: cython.int, end: cython.int) -> cython.int:
        """The edge from `start` that points at `end`, or whose triangle opens towards it."""
        points = self.points
        edge = self.leaving[start]
        while True:
            poll()
            right = self.target(edge)
            left = self.origin[preceding(edge)]
            if right != GHOST:
                side = points.turn(start, right, end)
                if side == 0 and points.precedes(start, right) == points.precedes(start, end):
                    return edge
                if side > 0 and left != GHOST and points.turn(start, left, end) < 0:
                    return edge
            edge = self.twin[preceding(edge)]

    @cython.cfunc
    def flood(
        self,
        seed: cython.int,
        within: Flags,
        crosses_constraints: cython.bint,
        reached: Flags,
        triangles: IntList,
    ) -> cython.void:
        """Sets `triangles` to those of `within` that edges join to `seed`, and marks them."""
        triangles.size = 0
        triangles.push(seed)
        reached[seed] = True
        done = 0
        while done < triangles.size:
            poll()
            triangle = triangles.items[done]
            done += 1
            for corner in range(3):
                # Pushed and taken back, because a branch here is mispredicted half the time.
                other = self.neighbour(3 * triangle + corner)
                is_open: cython.bint = self.step[3 * triangle + corner] == 0
                is_within: cython.bint = within[other] != 0
                is_fresh: cython.bint = reached[other] == 0
                joins: cython.bint = (is_open | crosses_constraints) & is_within & is_fresh
                reached[other] |= joins
                triangles.size = triangles.push(other) + joins

    @cython.cfunc
    def copy(self) -> Mesh:
        """Shares the points."""
        other = Mesh(self.points)
        other.triangle_count = self.triangle_count
        for edge in range(3 * self.triangle_count):
            other.origin[edge] = self.origin[edge]
            other.twin[edge] = self.twin[edge]
            other.step[edge] = self.step[edge]
        for vertex in range(self.points.count):
            other.leaving[vertex] = self.leaving[vertex]
        return other

    @cython.cfunc
    @cython.inline
    def target(self, edge: cython.int) -> cython.int:
        return self.origin[following(edge)]

    @cython.cfunc
    @cython.inline
    def neighbour(self, edge: cython.int) -> cython.int:
        """The triangle on the right of `edge`."""
        return triangle_of(self.twin[edge])

    @cython.cfunc
    @cython.inline
    def is_ghost(self, triangle: cython.int) -> cython.bint:
        edge = 3 * triangle
        return min(self.origin[edge], self.origin[edge + 1], self.origin[edge + 2]) == GHOST

    @cython.cfunc
    @cython.inline
    def length(self, edge: cython.int) -> float:
        return self.points.distance(self.origin[edge], self.target(edge))

    @cython.cfunc
    @cython.inline
    def area(self, triangle: cython.int) -> float:
        edge = 3 * triangle
        return abs(
            self.points.signed_area(self.origin[edge], self.origin[edge + 1], self.origin[edge + 2])
        )
