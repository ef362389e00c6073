cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.mesh cimport Mesh

@cython.final
cdef class Region:
    cdef Mesh mesh
    cdef Flags inside
    cdef bint is_boundary(self, int edge) except? -1
    cdef int edge_count(self) except? -1
    cdef int triangle_count(self) except? -1
    cdef void flood(self, int seed, Flags reached, IntList triangles)
    cdef int part_count(self) except? -1
    cdef void add_boundary_to(self, Linework linework)
