"""An area as a set of a mesh's triangles."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import triangle_of
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh


@cython.final
@cython.no_gc
@cython.cclass
class Region:
    mesh: Mesh
    inside: Flags  # For each triangle. No ghost is.
    is_one_polygon: cython.bint  # Set by whoever knows it, to save searching for the parts.

    def __init__(self, mesh: Mesh, inside: Flags) -> None:
        self.mesh = mesh
        self.inside = inside
        self.is_one_polygon = False

    @cython.cfunc
    def triangle_count(self) -> cython.int:
        count = 0
        for triangle in range(self.mesh.triangle_count):
            count += self.inside[triangle]
        return count

    @cython.cfunc
    def edge_count(self) -> cython.int:
        count = 0
        for edge in range(3 * self.mesh.triangle_count):
            count += self.is_boundary(edge)
        return count

    @cython.cfunc
    def flood(self, seed: cython.int, reached: Flags, triangles: IntList) -> cython.void:
        """Sets `triangles` to the polygon around `seed`, and marks them as reached."""
        self.mesh.flood(seed, self.inside, True, reached, triangles)

    @cython.cfunc
    def part_count(self) -> cython.int:
        """The number of polygons. Those that touch only at points count apart."""
        if self.is_one_polygon:
            return 1
        reached = new_flags(self.mesh.triangle_count)
        triangles = IntList()
        count = 0
        for triangle in range(self.mesh.triangle_count):
            if self.inside[triangle] and not reached[triangle]:
                self.flood(triangle, reached, triangles)
                count += 1
        return count

    @cython.cfunc
    def add_boundary_to(self, linework: Linework) -> cython.void:
        mesh = self.mesh
        copy_of = new_ints(mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if self.is_boundary(edge):
                copy_of[mesh.origin[edge]] = linework.points.add_copy(
                    mesh.points, mesh.origin[edge]
                )
        for edge in range(3 * mesh.triangle_count):
            if self.is_boundary(edge):
                linework.add_segment(copy_of[mesh.origin[edge]], copy_of[mesh.target(edge)])

    @cython.cfunc
    @cython.inline
    def is_boundary(self, edge: cython.int) -> cython.bint:
        """Whether the region is on the left of `edge`, and only there."""
        return self.inside[triangle_of(edge)] > self.inside[triangle_of(self.mesh.twin[edge])]


@cython.cfunc
@cython.inline
def new_region(mesh: Mesh, inside: Flags) -> Region:
    """`Region(mesh, inside)`, without the Python object that its constructor needs for an array."""
    region: Region = Region.__new__(Region)
    region.mesh = mesh
    region.inside = inside
    return region
