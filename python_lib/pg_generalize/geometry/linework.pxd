cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Linework:
    cdef Points points
    cdef IntList starts, ends, line_numbers
    cdef void add_segment(self, int start, int end)
    cdef void add_line_segment(self, int start, int end, int line_number)
    cdef int line_number(self, int segment) except? -1
    cdef void add_ring(self, Points source, int first, int end, int direction)
    cdef object end_coordinates(self, int first, int second)
