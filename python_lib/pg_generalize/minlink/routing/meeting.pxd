cimport cython

from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Meeting:
    cdef Points _points
    cdef int _a, _b, _c, _d
    cdef void set_lines(self, int a, int b, int c, int d)
    cdef int beside(self, double first_offset, double second_offset) except? -2
    cdef int exact(self) except? -2
    cdef int on_line(self, int start, int end, int near, bint forward, int bits) except? -2
    cdef bint is_on_grid(self, int start, int end) except? -1
    cdef double grain_at(self, int point) except? -1
    cdef int _add(self, double x, double y) except? -2
