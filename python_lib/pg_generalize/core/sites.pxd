cimport cython

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Sites:
    cdef Floats x, y, _bulges
    cdef int count, farthest
    cdef double _distance
    cdef Points _point
    cdef void _measure_bulges(self, int node, int first, int last)
    cdef double distance_to(self, Points convex) except? -1
    cdef double distance_to_point(self, double x, double y) except? -1
    cdef double _try(self, Points convex, int site) except? -1
    cdef void _descend(
        self, Points convex, int node, int first, int last, double at_first, double at_last
    )
