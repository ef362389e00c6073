"""An area as a set of a mesh's triangles."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Flags
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.mesh import Mesh


@cython.final
@cython.no_gc
@cython.cclass
class Region:
    """The triangles for which `inside` is set. No ghost is.

    `is_one_polygon` is set by whoever knows it, to save searching for the parts.
    """

    if not cython.compiled:  # Inline, in the .pxd file.

        def is_boundary(self, edge: int) -> int: ...

    def __init__(self, mesh: Mesh, inside: Flags) -> None:
        self.mesh = mesh
        self.inside = inside
        self.is_one_polygon = False

    @cython.cfunc
    @cython.exceptval(-1)
    def triangle_count(self) -> cython.int:
        count = 0
        for triangle in range(self.mesh.triangle_count):
            count += self.inside[triangle]
        return count

    @cython.cfunc
    @cython.exceptval(-1)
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
    @cython.exceptval(-1)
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
