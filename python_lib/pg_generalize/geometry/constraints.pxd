cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.mesh cimport Mesh

@cython.final
cdef class Constrainer:
    cdef Mesh mesh
    cdef bint has_cancelled
    cdef tuple crossing
    cdef IntList _slots, _left, _right, _rim, _chain, _pending
    cdef void _allocate(self)
    cdef void add_step(self, int edge, int step)
    cdef bint insert(self, int start, int end, int step) except? -1
    cdef int _dig_cavity(self, int edge, int end) except? -2
    cdef int _refill_cavity(self) except? -1
    cdef void _record_rim(self, int edge)
    cdef int _fill_side(self, int first, int end, int last_vertex) except? -1
    cdef void _link(self, int edge, int twin)
    cdef void _flip_to_delaunay(self)
