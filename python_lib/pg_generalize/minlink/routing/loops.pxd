cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.routing.router cimport Router
from pg_generalize.minlink.routing.sleeve cimport Sleeve
from pg_generalize.minlink.routing.space cimport Space

@cython.final
cdef class Loop:
    cdef IntList cycle, labels, turns, joins
    cdef Space _space
    cdef int _base, _offset
    cdef bint _is_inflection
    cdef void solve(self)
    cdef Sleeve _laps(self, int offset, int laps, int vertex)
    cdef void _choose_edge(self)
    cdef void _solve_after(self, Router opening)

cdef void drop_straight_turns(Points points, IntList turns, IntList joins, bint is_closed)
