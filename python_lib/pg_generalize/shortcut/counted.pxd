cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.shortcut.candidates cimport Candidates
from pg_generalize.shortcut.fronts cimport Fronts
from pg_generalize.shortcut.hull cimport Hull
from pg_generalize.shortcut.pocket cimport Pocket
from pg_generalize.shortcut.terrain cimport Terrain

@cython.final
cdef class CountedProgram:
    cdef bint is_solved
    cdef int least_count
    cdef Terrain _terrain
    cdef Pocket _pocket
    cdef Candidates _candidates
    cdef Fronts _fronts
    cdef bint _allow_holes, _counts_bends
    cdef IntList _ends, _seeds
    cdef Ints _first, _from_open, _from_filled
    cdef int _root, _budget, _nothing
    cdef void _add_sea(self, Flags reached, int pocket_cap)
    cdef void _add_closed_waters(self, Flags reached, int pocket_cap)
    cdef int _solve_pocket(self, int seed, Flags reached, int cap) except? -1
    cdef void _list_edges(self)
    cdef void _solve_edge(self, int start, int edge)
    cdef int _behind(self, int start, int edge, bint filled) except? -1
    cdef int _find(self, int start, int end) except? -2
    cdef int _if_continued(self, int corner, int other) except? -2
    cdef int _seed(self, int start, int end) except? -1
    cdef void _join(self, int front, int vertex)
    cdef Hull hull(self)
