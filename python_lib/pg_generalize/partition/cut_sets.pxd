cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints

cdef enum:
    NO_CUTS = 0

@cython.final
cdef class CutSets:
    cdef IntList _halves
    cdef int _next_sweep
    cdef int unite(self, int first, int second) except? -1
    cdef void mark(self, int cut_set, Flags cuts)
    cdef void keep_only(self, Ints cut_sets, int count)
