cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints

@cython.final
cdef class SegmentTree:
    cdef Floats ends, _boxes, _strips
    cdef IntList owners, _next, _pending
    cdef Ints _heads, _leaf_of
    cdef int count, built, _leaves, _segment
    cdef double _ax, _ay, _bx, _by, _reach
    cdef long long work
    cdef int add(self, double ax, double ay, double bx, double by, int owner) except? -1
    cdef void build(self)
    cdef int add_beside(
        self, int neighbour, double ax, double ay, double bx, double by
    ) except? -1
    cdef void rewind(self, int count)
    cdef void _aim_strips(self, Ints order)
    cdef void _hang(self, int segment, int leaf)
    cdef void seek(self, double ax, double ay, double bx, double by, double reach)
    cdef void shorten(self, double bx, double by)
    cdef int next_found(self) except? -2
