cimport cython

from pg_generalize.core.shape cimport Shape
from pg_generalize.core.sites cimport Sites
from pg_generalize.geometry.arrays cimport IntList

@cython.final
cdef class Center:
    cdef Shape _shape
    cdef Sites _sites
    cdef double x, y, radius, free_x, free_y, free_radius
    cdef int triangle
    cdef IntList supports
    cdef void _find_free_center(self)
    cdef bint _take_in(self, int site) except? -1
    cdef double _covering_radius(self, double x, double y, int site) except? -1
    cdef bint _holds(self, int triangle, double x, double y) except? -1
    cdef void _search_boundary(self)
    cdef void _search_edge(self, int edge)
    cdef double _probe(self, int edge, double share) except? -1
    cdef (double, double, double) in_world(self)
    cdef (double, double) _rounded(self)
