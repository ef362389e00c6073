"""One instance of the problem, and what a choice of filled triangles costs."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import new_flags, new_floats
from cython.cimports.pg_generalize.geometry.c_types import Flags, Floats
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.region import Region


@cython.final
@cython.cclass
class Terrain:
    def __init__(self, source: Region, is_outer: cython.bint, lam: float) -> None:
        self.mesh = mesh = source.mesh
        self.source = source
        self.is_outer = is_outer
        self.lam = lam
        self.water = source
        if is_outer:
            is_water = new_flags(mesh.triangle_count)
            for triangle in range(mesh.triangle_count):
                is_water[triangle] = not source.inside[triangle] and not mesh.is_ghost(triangle)
            self.water = Region(mesh, is_water)

    @cython.cfunc
    @cython.exceptval(-1)
    def is_lid(self, edge: cython.int) -> cython.bint:
        """For an edge of a triangle of water."""
        return self.is_outer and self.mesh.is_ghost(self.mesh.neighbour(edge))

    @cython.cfunc
    def fill_costs(self) -> Floats:
        """What filling each triangle of water adds, leaving out its edges to other water."""
        mesh = self.mesh
        costs = new_floats(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            if not self.water.inside[triangle]:
                continue
            poll()
            length = 0.0
            for edge in range(3 * triangle, 3 * triangle + 3):
                if self.water.is_boundary(edge):
                    length += mesh.length(edge) if self.is_lid(edge) else -mesh.length(edge)
            costs[triangle] = self.lam * length + (1 - self.lam) * mesh.area(triangle)
        return costs

    @cython.cfunc
    def hull(self, filled: Flags) -> Region:
        inside = new_flags(self.mesh.triangle_count)
        for triangle in range(self.mesh.triangle_count):
            inside[triangle] = self.source.inside[triangle] ^ filled[triangle]
        return Region(self.mesh, inside)

    @cython.cfunc
    @cython.exceptval(-1)
    def cost(self, filled: Flags) -> float:
        mesh = self.mesh
        hull = self.hull(filled)
        perimeter = area = 0.0
        for triangle in range(mesh.triangle_count):
            if hull.inside[triangle] if self.is_outer else filled[triangle]:
                area += mesh.area(triangle)
            if hull.inside[triangle]:
                poll()
                for edge in range(3 * triangle, 3 * triangle + 3):
                    if hull.is_boundary(edge):
                        perimeter += mesh.length(edge)
        return self.lam * perimeter + (1 - self.lam) * area
