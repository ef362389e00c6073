cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points

# The type numbers of EWKB.
cdef enum:
    POINT = 1
    LINE_STRING = 2
    POLYGON = 3
    MULTI_POINT = 4
    MULTI_LINE_STRING = 5
    MULTI_POLYGON = 6
    COLLECTION = 7
    CIRCULAR_STRING = 8
    MULTI_SURFACE = 12
    TRIANGLE = 17

@cython.final
cdef class Geometry:
    cdef int kind, srid
    cdef bint has_z, has_m
    cdef Points points
    cdef IntList path_starts, part_starts, part_kinds
    cdef void end_path(self)
    cdef void end_part(self, int kind)
    cdef Geometry blank(self, int kind, int capacity)
    cdef bint is_multi(self) noexcept
    cdef void require_kinds(self, int least, int greatest, str argument, str expected)
    cdef void add_part_copy(self, Geometry source, int part)
