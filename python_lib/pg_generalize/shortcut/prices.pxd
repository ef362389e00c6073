cimport cython
from libc.math cimport INFINITY

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.points cimport Points

cdef long long pair_key(long long a, long long b) noexcept

@cython.final
cdef class Style:
    cdef Floats _orientations
    cdef double _penalty, _tolerance
    cdef set given
    cdef bint is_strict(self) noexcept
    cdef double factor(self, Points points, int a, int b, bint is_own) except? -1

@cython.final
cdef class Prices:
    cdef double per_length, per_area, per_edge
    cdef Style style
    cdef bint is_plain(self) noexcept
    cdef bint is_restricted(self) noexcept

    cdef inline double edge(self, Points points, int a, int b, bint is_own) except? -1:
        """`is_own`: it is an edge of the input, which is always allowed."""
        factor = 1.0 if self.style is None else self.style.factor(points, a, b, is_own)
        if factor == INFINITY:
            return INFINITY
        return self.per_length * factor * points.distance(a, b) + self.per_edge
