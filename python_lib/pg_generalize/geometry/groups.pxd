cimport cython

from pg_generalize.geometry.c_types cimport Ints

@cython.final
cdef class Groups:
    cdef Ints _parent
    cdef int find(self, int item) except? -1
    cdef bint join(self, int a, int b) except? -1
