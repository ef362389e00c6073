cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats, Ints
from pg_generalize.geometry.groups cimport Groups
from pg_generalize.partition.candidates cimport Candidates

@cython.final
cdef class Tour:
    cdef Candidates candidates
    cdef Flags bridges
    cdef bint is_exact
    cdef int size, depth
    cdef Ints steps
    cdef Floats walls
    cdef Groups _rings
    cdef int _join_boundary(self) except? -1
    cdef Flags _build_bridges(self, Floats costs)
    cdef void _walk(self, int first, Flags left_out, Flags walked)
    cdef void _add_step(self, int step, double wall)
