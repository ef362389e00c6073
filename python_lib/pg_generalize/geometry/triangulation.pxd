cimport cython

from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.mesh cimport Mesh

@cython.final
cdef class Triangulation:
    cdef Mesh mesh
    cdef Ints vertex_of
    cdef tuple crossing
    cdef bint has_cancelled
    cdef Ints winding_numbers(self)
