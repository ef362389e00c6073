cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Linework:
    cdef Points points
    cdef IntList starts, ends
    cdef void add_segment(self, int start, int end)
    cdef void add_ring(self, Points source, int first, int end, int direction)
    cdef object end_coordinates(self, int first, int second)
