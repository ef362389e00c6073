cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.shortcut.terrain cimport Terrain

@cython.final
cdef class Pocket:
    cdef Terrain terrain
    cdef double radius
    cdef bint has_lid
    cdef int last
    cdef Ints position, vertex, shore, reach, next_wide
    cdef Floats _swept
    cdef void load(self, IntList triangles)
    cdef void _walk_shore(self, int base)
    cdef void _read_triangles(self, IntList triangles)
    cdef double price(self, int start, int end) except? -1
    cdef double area_cost(self, int start, int end) except? -1
    cdef bint has_room_for_lake(self, int start, int end, double price) except? -1
