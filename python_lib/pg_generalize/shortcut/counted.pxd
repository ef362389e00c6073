cimport cython

from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.shortcut.fronts cimport Fronts
from pg_generalize.shortcut.hull cimport Hull
from pg_generalize.shortcut.pocket cimport Pocket
from pg_generalize.shortcut.terrain cimport Terrain
from pg_generalize.shortcut.triangles cimport TriangleTables

@cython.final
cdef class CountedProgram:
    cdef bint is_solved
    cdef int least_count
    cdef Terrain _terrain
    cdef Pocket _pocket
    cdef Fronts _fronts
    cdef TriangleTables _tables
    cdef bint _counts_bends
    cdef int _root, _budget
    cdef void _add_sea(self, Flags reached, int pocket_cap)
    cdef void _add_closed_waters(self, Flags reached, int pocket_cap)
    cdef void _join(self, int front, int vertex)
    cdef void _solve_pocket(self, int seed, Flags reached, int cap)
    cdef Hull hull(self)
