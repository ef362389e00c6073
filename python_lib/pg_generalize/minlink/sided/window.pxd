cimport cython

from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.sided.obstacles cimport Obstacles
from pg_generalize.minlink.sided.track cimport Track

@cython.final
cdef class Window:
    cdef Track track
    cdef Obstacles obstacles
    cdef double length, _x, _y, _ray_x, _ray_y, _start, _end
    cdef int last, _first
    cdef bint is_blocked
    cdef Floats _enters, _leaves
    cdef void cast(self, Chain chain, int vertex, int goal, double ray_x, double ray_y, int stop)
    cdef double _leaves_strip(self, int edge) except? -1
    cdef void _clip(self)
    cdef bint add_point(self, double along, Chain chain) except? -1
