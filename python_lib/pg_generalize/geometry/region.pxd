cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.half_edges cimport triangle_of
from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.mesh cimport Mesh

@cython.final
cdef class Region:
    cdef Mesh mesh
    cdef Flags inside
    cdef bint is_one_polygon
    cdef int edge_count(self) except? -1
    cdef int triangle_count(self) except? -1
    cdef void flood(self, int seed, Flags reached, IntList triangles)
    cdef int part_count(self) except? -1
    cdef void add_boundary_to(self, Linework linework)

    cdef inline bint is_boundary(self, int edge) except? -1:
        """Whether the region is on the left of `edge`, and only there."""
        return self.inside[triangle_of(edge)] > self.inside[triangle_of(self.mesh.twin[edge])]

cdef inline Region new_region(Mesh mesh, Flags inside):
    """`Region(mesh, inside)`, without the Python object that its constructor needs for an array."""
    cdef Region region = Region.__new__(Region)
    region.mesh = mesh
    region.inside = inside
    return region
