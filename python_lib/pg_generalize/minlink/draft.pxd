cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.minlink.chain cimport Chain

@cython.final
cdef class Draft:
    cdef Chain chain
    cdef IntList starts, is_new
    cdef void mark(self, bint is_new)
    cdef void end_border(self)
    cdef void copy(self, Draft source, int first, int end)
    cdef int first(self, int border) except? -1
    cdef int last(self, int border) except? -1
    cdef bint has_changed(self, int border) except? -1
