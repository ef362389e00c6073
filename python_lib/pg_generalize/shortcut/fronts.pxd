cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Fronts:
    cdef long long work_left
    cdef IntList counts, lefts, rights, starts
    cdef Floats costs
    cdef Points _points
    cdef IntList _heads, _tails, _next
    cdef Ints _first
    cdef int cap, max_entries
    cdef int _kept, _highest
    cdef void offer(self, int count, double cost, int head, int tail, int left, int right)
    cdef void offer_all(self, int front)
    cdef void offer_joined(self, int first, int second, int vertex, double extra)
    cdef void offer_behind(self, int front, int count, double price, int head, int tail, int edge)
    cdef void offer_ringed(self, int front, int unit, double price, int start, int end, int edge)
    cdef int close(self) except? -1
    cdef int _append(
        self, int count, double cost, int head, int tail, int left, int right
    ) except? -1
    cdef void _copy(self, int source, int target)
    cdef bint _is_straight(self, int before, int vertex, int after) except? -1
