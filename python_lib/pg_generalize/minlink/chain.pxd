cimport cython

from pg_generalize.geometry.c_types cimport Floats

@cython.final
cdef class Chain:
    cdef Floats x, y, position
    cdef int count
    cdef int add(self, double x, double y, double position) except? -1
    cdef int add_copy(self, Chain source, int vertex) except? -1
    cdef void move(self, int vertex, double x, double y, double position)
    cdef void _grow(self)
