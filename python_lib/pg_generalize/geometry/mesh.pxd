cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Mesh:
    cdef Points points
    cdef Ints origin, twin, step, leaving
    cdef int triangle_count
    cdef int target(self, int edge) except? -2
    cdef int neighbour(self, int edge) except? -1
    cdef bint is_ghost(self, int triangle) except? -1
    cdef double length(self, int edge) except? -1
    cdef double area(self, int triangle) except? -1
    cdef int find_edge(self, int start, int end) except? -2
    cdef int edge_towards(self, int start, int end) except? -1
    cdef void flood(
        self, int seed, Flags within, bint crosses_constraints, Flags reached, IntList triangles
    )
    cdef Mesh copy(self)
