cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats, Ints, Longs

cdef Flags new_flags(Py_ssize_t count)
cdef Ints new_ints(Py_ssize_t count)
cdef Longs new_longs(Py_ssize_t count)
cdef Floats new_floats(Py_ssize_t count)
cdef Floats grown_floats(Floats old, Py_ssize_t count)

@cython.final
cdef class IntList:
    cdef Ints items
    cdef int size
    cdef int push(self, int item) except? -1
    cdef int pop(self) except? -1
    cdef Ints view(self)
    cdef void _grow(self)
