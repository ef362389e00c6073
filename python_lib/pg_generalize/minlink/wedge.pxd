cimport cython

@cython.final
cdef class Wedge:
    cdef bint is_full
    cdef double left_x, left_y, right_x, right_y
    cdef int left_disc, right_disc
    cdef bint contains(self, double x, double y) noexcept
    cdef bint narrow(self, double x, double y, double radius, int disc) noexcept
