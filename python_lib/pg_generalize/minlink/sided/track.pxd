cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.sided.guide cimport Guide

@cython.final
cdef class Track:
    cdef Guide guide
    cdef Floats x, y, cusp_x, cusp_y, reach
    cdef Flags is_gap
    cdef int first, edges, offset
    cdef bint is_closed
    cdef double radius, inner_radius, clearance
    cdef void load(self, int path, int offset)
    cdef void _add_mitre(self, int index)
    cdef int station(self, int index) except? -1
    cdef int index_of(self, int station) except? -2
    cdef bint is_pinned(self, Chain chain, int vertex) except? -1
    cdef bint in_disc(self, double x, double y, int index) except? -1
    cdef int passed(self, double x, double y, double position) except? -2
    cdef (double, double) chord(
        self, int index, double x, double y, double ray_x, double ray_y, double radius
    )
    cdef bint keeps_bound(self, Chain chain, int start, int end) except? -1
    cdef (double, double) foot(self, double position)
    cdef bint lies_left(self, Chain chain, int start, int end) except? -1
    cdef bint opens_to(self, int index, double x, double y) except? -1
