cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.minlink.routing.space cimport Space

@cython.final
cdef class Walker:
    cdef Space space
    cdef IntList route, detour, labels
    cdef int join, triangle, point, label, wall
    cdef void place(self, int join, int triangle, int point)
    cdef void copy_from(self, Walker other)
    cdef void take(self, int step)
    cdef bint has_changed_fans(self) except? -1
    cdef bint is_on_thin_wall(self) except? -1
    cdef bint walk_to(self, int goal) except? -1
    cdef int _exit(self, int start, int goal) except? -2
    cdef bint _pass_vertex(self, int goal) except? -1
    cdef void swing_to(self, int edge)
    cdef void slide(self, int rail)
    cdef void _enter_vertex(self)
