cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.subsuming.boundary cimport Boundary
from pg_generalize.subsuming.caps cimport Caps
from pg_generalize.subsuming.edge_tree cimport EdgeTree

@cython.final
cdef class ShortCaps:
    cdef Caps caps
    cdef Boundary boundary
    cdef Points points
    cdef Ints reach, _previous
    cdef Floats _costs
    cdef IntList _lows, _highs, _starts
    cdef long long _work_left
    cdef bint is_complete
    cdef int _run
    cdef bint survey(self, int run, EdgeTree obstacles) except? -1
    cdef bint _can_extend(self, int run, int first, int last, EdgeTree obstacles) except? -1
    cdef void forbid(self, int run, int first, int last)
    cdef void _make_monotone(self, int run)
    cdef long long count_all(self, int run) except? -1
    cdef void add_all(self, int run, IntList found)
    cdef void add_best(self, int run, IntList found)
    cdef int _best_start(self, int run) except? -1
    cdef int _count_hops(self, int start, int end) except? -1
    cdef double _find_path(self, int start, int end) except? -1
    cdef void _fill(self, int low, int high, int from_low, int from_high)
    cdef double _area(self, int first, int last) except? -1
