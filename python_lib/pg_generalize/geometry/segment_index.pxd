cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class SegmentIndex:
    cdef Ints _segments
    cdef Floats _boxes
    cdef IntList _child_starts, _pending
    cdef int _add_parent(self, int first, int end) except? -1
    cdef void find_near(self, Points points, int a, int b, IntList found)
    cdef void find(self, double west, double south, double east, double north, IntList found)
