"""The water of one instance of the problem, and its prices."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.half_edges import following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.shortcut.prices import Prices


@cython.cfunc
@cython.exceptval(check=False)
def forced() -> float:
    """A cost that outweighs all real ones. Unlike infinity, it can be subtracted."""
    return 1e290


@cython.final
@cython.no_gc
@cython.cclass
class Waters:
    """The mesh's constraints are the shore. A line is shore on both of its sides."""

    mesh: Mesh
    source: Flags  # The input's triangles.
    is_water: Flags  # For each triangle.
    is_outer: cython.bint
    prices: Prices

    def __init__(self, mesh: Mesh, land: Region, is_outer: cython.bint, prices: Prices) -> None:
        """`mesh` is that of `land`, or a copy."""
        self.mesh = mesh
        self.source = self.is_water = source = land.inside
        self.is_outer = is_outer
        self.prices = prices
        if is_outer:
            self.is_water = new_flags(mesh.triangle_count)
            for triangle in range(mesh.triangle_count):
                self.is_water[triangle] = 1 - (source[triangle] | mesh.is_ghost(triangle))

    @cython.cfunc
    def flood(
        self, seed: cython.int, within: Flags, reached: Flags, triangles: IntList
    ) -> cython.void:
        """Sets `triangles` to those of `within` that diagonals join to `seed`, and marks them."""
        self.mesh.flood(seed, within, False, reached, triangles)

    @cython.cfunc
    def fill_costs(self) -> Floats:
        """What filling each triangle of water adds, leaving out its diagonals."""
        mesh = self.mesh
        costs = new_floats(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            if not self.is_water[triangle]:
                continue
            poll()
            cost = 0.0
            for edge in range(3 * triangle, 3 * triangle + 3):
                if not self.is_diagonal(edge):
                    cost += self.price(edge) if self.is_lid(edge) else -self.price(edge)
            costs[triangle] = min(cost + self.prices.per_area * mesh.area(triangle), forced())
        return costs

    @cython.cfunc
    @cython.inline
    def is_diagonal(self, edge: cython.int) -> cython.bint:
        """Whether an edge of a triangle of water leads to more water."""
        return self.mesh.step[edge] == 0 and self.is_water[triangle_of(self.mesh.twin[edge])] != 0

    @cython.cfunc
    @cython.inline
    def is_lid(self, edge: cython.int) -> cython.bint:
        """For an edge of a triangle of water."""
        return self.mesh.step[edge] == 0 and not self.is_water[triangle_of(self.mesh.twin[edge])]

    @cython.cfunc
    @cython.inline
    def price(self, edge: cython.int) -> float:
        mesh = self.mesh
        end = mesh.origin[following(edge)]
        return self.prices.edge(mesh.points, mesh.origin[edge], end, mesh.step[edge] != 0)
