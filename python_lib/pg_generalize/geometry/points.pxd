cimport cython

from pg_generalize.geometry.c_types cimport Floats

@cython.final
cdef class Points:
    cdef Floats x, y, extras
    cdef int count, extra_count
    cdef int add(self, double x, double y) except? -1
    cdef int add_copy(self, Points source, int index) except? -1
    cdef int add_on_segment(self, double x, double y, int start, int end) except? -1
    cdef bint coincide(self, int a, int b) except? -1
    cdef bint precedes(self, int a, int b) except? -1
    cdef double distance(self, int a, int b) except? -1
    cdef double signed_area(self, int a, int b, int c) except? -1
    cdef int turn(self, int a, int b, int c) except? -2
    cdef bint is_straight(self, int a, int b, int c) except? -1
    cdef bint encircle(self, int a, int b, int c, int d) except? -1
    cdef int ring_direction(self, int first, int end) except? -2
