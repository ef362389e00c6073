cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.minlink.routing.meeting cimport Meeting
from pg_generalize.minlink.routing.sleeve cimport Sleeve
from pg_generalize.minlink.routing.space cimport Space
from pg_generalize.minlink.routing.walker cimport Walker

@cython.final
cdef class Router:
    cdef Walker walker, _trial, _best
    cdef IntList turns, joins
    cdef Sleeve _sleeve
    cdef Space _space
    cdef Meeting _meeting
    cdef int corner, _wanted, _best_corner, _anchor, _best_anchor, _contact
    cdef bint _keeps_off
    cdef void complete(self)
    cdef bint move_start(self, int point) except? -1
    cdef void advance(self)
    cdef int _find_wall(self) except? -2
    cdef void _search_window(self, int wall)
    cdef bint _try_line(self, int start, int end, int free_side, bint is_wall) except? -1
    cdef bint _try_on_window(self, int near, bint forward) except? -1
    cdef bint _try_on_line(self, int start, int end, int near, bint forward) except? -1
    cdef bint _is_shy(self, int point) except? -1
    cdef bint _try(self, int point) except? -1
