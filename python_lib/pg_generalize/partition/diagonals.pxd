cimport cython

from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

@cython.final
cdef class Diagonals:
    cdef int count
    cdef Ints starts, ends, order
    cdef Geometry _lines
    cdef Region _region
    cdef str _argument
    cdef void _find_vertices(self)
    cdef int _last_point(self, int line) except? -1
    cdef void _sort(self)
    cdef void insert(self)
    cdef str _crossed_by(self, int line)
    cdef str _name(self, int line)
    cdef object _refusal(self, int line, str reason)
