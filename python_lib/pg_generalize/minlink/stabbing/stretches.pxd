cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.minlink.stabbing.lines cimport Lines
from pg_generalize.minlink.stabbing.objects cimport Objects

@cython.final
cdef class Stretches:
    cdef IntList items
    cdef Floats marks
    cdef double low(self, int index) except? -1
    cdef double high(self, int index) except? -1
    cdef void add(self, int item, double low, double high)
    cdef void add_crossed(self, Objects objects, int item, int side, Lines lines)
    cdef bint add_inside(self, Objects objects, Stretches source, int index, int disc) except? -1
