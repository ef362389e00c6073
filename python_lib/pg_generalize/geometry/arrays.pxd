cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats, Ints

cdef Flags new_flags(Py_ssize_t count)
cdef Ints new_ints(Py_ssize_t count)
cdef Floats new_floats(Py_ssize_t count)
cdef Floats grown_floats(Floats old, Py_ssize_t count)

@cython.final
cdef class IntList:
    cdef Ints items
    cdef int size
    cdef Ints view(self)
    cdef int _grow(self) except -1

    cdef inline int push(self, int item) except? -1:
        """Appends `item` and returns its index."""
        if self.size == self.items.shape[0]:
            self._grow()
        self.items[self.size] = item
        self.size += 1
        return self.size - 1

    cdef inline int pop(self) except? -1:
        self.size -= 1
        return self.items[self.size]
