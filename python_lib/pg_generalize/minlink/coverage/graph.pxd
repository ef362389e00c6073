cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.coverage.members cimport Members

@cython.final
cdef class Graph:
    cdef Members members
    cdef Points places
    cdef Ints visits, place_of, path_of, edge_of, degrees
    cdef IntList visit_starts, lows, highs, segments, _balances
    cdef void _find_places(self)
    cdef Ints _sorted_segments(self)
    cdef void _find_edges(self)
    cdef bint is_open(self, int edge) except? -1
