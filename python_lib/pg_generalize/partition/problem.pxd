cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.partition.candidates cimport Candidates
from pg_generalize.partition.tour cimport Tour

cdef enum:
    SIZE
    LENGTH
    WEIGHT

@cython.final
cdef class Problem:
    cdef Candidates candidates
    cdef Flags cuts
    cdef double cost
    cdef bint is_optimal
    cdef Tour _tour
    cdef int _objective
    cdef Floats _weights
    cdef double _eps
    cdef void solve(self, double tau)
    cdef bint _has_free_cut(self) except? -1
    cdef double least_tau(self, double budget) except? -1
    cdef bint _fits(self, double tau, double budget) except? -1
