cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats

@cython.final
cdef class MinHeap:
    cdef IntList _items
    cdef Floats _keys
    cdef bint is_empty(self) noexcept
    cdef void clear(self)
    cdef void push(self, int item, double key)
    cdef int pop(self) except? -1
