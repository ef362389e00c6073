cimport cython

from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.minlink.routing.obstacles cimport Obstacles
from pg_generalize.minlink.routing.space cimport Space

@cython.final
cdef class Bridges:
    cdef Linework linework
    cdef double room
    cdef Obstacles _obstacles
    cdef Space _space
    cdef Mesh _mesh
    cdef Flags _is_doubled, _is_junction
    cdef void _add(self, int start, int end)
    cdef void _join_neighbours(self)
    cdef void _find_corridors(self)
    cdef void _set_passable(self, int edge, bint is_passable)
    cdef int _middle(self, int triangle) except? -1
    cdef void _follow_corridor(self, int first)

cdef void add_fenders(Obstacles obstacles, Linework walls)
