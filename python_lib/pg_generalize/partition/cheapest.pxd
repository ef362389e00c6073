cimport cython

from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.partition.sweep cimport Sweep

@cython.final
cdef class CheapestCuts:
    cdef Flags cuts
    cdef bint is_optimal
    cdef double _cost, _bound
    cdef void _search(self, Sweep sweep, double eps)
    cdef void _find_cuts(self, Sweep sweep, int resolution)
