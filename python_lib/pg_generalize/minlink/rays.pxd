cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.tube cimport Tube
from pg_generalize.minlink.wedge cimport Wedge

@cython.final
cdef class Rays:
    cdef Tube tube
    cdef Chain found
    cdef IntList parents
    cdef Wedge _wedge
    cdef double _x, _y, _front, _end
    cdef int _parent, _first, _last
    cdef void start_level(self, double front, double end)
    cdef bint explore(self, Chain states, int state, bint is_thorough) except? -1
    cdef void step(self, Chain states, int state)
    cdef int _sweep(self, int last) except? -1
    cdef int _fan(self, int swept, bint is_thorough) except? -1
    cdef int _cast(self, double share, int first_stop, int last, bint offers) except? -1
    cdef void _offer_last(self, double ray_x, double ray_y, int vertex, double near, double far)
    cdef void _offer(self, double x, double y, int vertex)
