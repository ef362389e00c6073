"""A choice of filled triangles, and its measures.

A hull is a set of triangles on the input's vertices, and the input's lines. So it is valid and
covers the input exactly (inner side: is covered), however its costs were rounded.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.region import Region, new_region
from pg_generalize._kernels.shortcut.prices import Prices
from pg_generalize._kernels.shortcut.waters import Waters


@cython.final
@cython.no_gc
@cython.cclass
class Hull:
    """Measured along its outline, which passes a bare line twice: one in no polygon of the hull."""

    region: Region
    keeps_lines: cython.bint  # Whether the input's lines belong to it, as on the outer side.
    is_optimal: cython.bint
    length: float  # Each edge counts as its style says.
    area: float  # On the inner side, the area that is removed.
    edge_count: cython.int

    def __init__(self, waters: Waters, filled: Flags) -> None:
        mesh = waters.mesh
        inside = new_flags(mesh.triangle_count)
        measured = inside if waters.is_outer else filled
        area = 0.0
        for triangle in range(mesh.triangle_count):
            inside[triangle] = waters.source[triangle] ^ filled[triangle]
            if not mesh.is_ghost(triangle):
                poll()
                area += measured[triangle] * mesh.area(triangle)  # Faster than a branch.
        self.area = area
        self.region = new_region(mesh, inside)
        self.keeps_lines = waters.is_outer
        self.is_optimal = False
        self.length = 0.0
        self.edge_count = 0
        lengths = Prices(1, 0, 0, waters.prices.style)
        for edge in range(3 * mesh.triangle_count):
            if self.is_outline(edge):
                poll()
                start, end = mesh.origin[edge], mesh.target(edge)
                self.length += lengths.edge(mesh.points, start, end, mesh.step[edge] != 0)
                self.edge_count += 1

    @cython.cfunc
    def cost(self, prices: Prices) -> float:
        if self.length == INFINITY:
            return INFINITY
        return (
            prices.per_length * self.length
            + prices.per_area * self.area
            + prices.per_edge * self.edge_count
        )

    @cython.cfunc
    @cython.inline
    def is_outline(self, edge: cython.int) -> cython.bint:
        """Whether the hull is on the right of `edge`, and not on its left."""
        region = self.region
        is_line: cython.bint = region.mesh.step[edge] != 0
        on_right = region.inside[region.mesh.neighbour(edge)] | (self.keeps_lines & is_line)
        return on_right > region.inside[triangle_of(edge)]

    @cython.cfunc
    def bend_count(self) -> cython.int:
        """Never too few: where polygons touch, each passage counts, as rings may part there."""
        mesh = self.region.mesh
        rings_at = new_ints(mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if self.region.is_boundary(edge):
                rings_at[mesh.origin[edge]] += 1
        count = self.edge_count
        for edge in range(3 * mesh.triangle_count):
            if self.is_outline(edge) and rings_at[mesh.target(edge)] < 2:
                poll()
                onward = following(edge)
                while not self.is_outline(onward):
                    onward = following(mesh.twin[onward])
                vertex = mesh.origin[onward]
                count -= mesh.points.is_straight(mesh.origin[edge], vertex, mesh.target(onward))
        return count
