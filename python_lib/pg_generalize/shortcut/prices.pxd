cimport cython

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Prices:
    cdef double per_length, per_area, per_edge
    cdef Style style
    cdef bint is_plain(self) noexcept
    cdef bint is_restricted(self) noexcept
    cdef double edge(self, Points points, int a, int b, bint is_own) except? -1

@cython.final
cdef class Style:
    cdef Floats _orientations
    cdef double _penalty, _tolerance
    cdef set given
    cdef bint is_strict(self) noexcept
    cdef double factor(self, Points points, int a, int b, bint is_own) except? -1

cdef long long pair_key(long long a, long long b) noexcept
