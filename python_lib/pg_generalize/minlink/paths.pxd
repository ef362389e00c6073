cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.borders cimport Borders

@cython.final
cdef class Paths:
    cdef Geometry given, tidy
    cdef Borders borders
    cdef IntList source, border_starts, given_parts
    cdef Flags is_passing_node
    cdef int ring_count
    cdef void _read(self)
    cdef Flags _find_nodes(self)
    cdef void _pin_touches(self, Flags is_node, int first, int last)
    cdef void _add_ring(self, int path, int direction, Flags is_node)
    cdef void _add_line(self, int path, Flags is_node)
    cdef void _add_vertex(self, int vertex, bint is_node, bint is_tidy)
    cdef int lower_bound(self, double tolerance) except? -1

cdef object ring_key(Points points, int first, int end)
cdef int ring_anchor(Points points, int first, int end) except? -1
