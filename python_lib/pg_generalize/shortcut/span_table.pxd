cimport cython

from pg_generalize.geometry.c_types cimport Floats, Ints, Longs

@cython.final
cdef class SpanTable:
    cdef Floats cost
    cdef Ints choice
    cdef int size
    cdef Longs _keys
    cdef int _bits
    cdef void _allocate(self, int bits)
    cdef int _slot(self, long long key) except? -1
    cdef int find(self, int state, int start, int end) except? -2
    cdef void store(self, int state, int start, int end, double cost, int choice)
