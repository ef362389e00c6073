cimport cython

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.minlink.borders cimport Borders
from pg_generalize.minlink.chain cimport Chain

@cython.final
cdef class Tube:
    cdef Borders borders
    cdef Floats x, y, radius
    cdef double rounding
    cdef bint is_geographic
    cdef void limit_radius(self, int vertex, double radius)
    cdef double x_from(self, double x, double position) except? -1
    cdef double y_from(self, double y, double position) except? -1
    cdef bint holds(self, double x, double y, double position) except? -1
    cdef bint admits(self, Chain chain, int start, int end) except? -1
    cdef double advance(self, double x, double y, int vertex, double end) except? -2
    cdef bint is_exact(self, Chain chain, int link) except? -1
    cdef double deviation(self, Chain chain, int link) except? -1
