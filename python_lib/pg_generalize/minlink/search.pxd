cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.heap cimport MinHeap
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.layout cimport Layout
from pg_generalize.minlink.rays cimport Rays
from pg_generalize.minlink.tube cimport Tube

@cython.final
cdef class Search:
    cdef Tube tube
    cdef Layout obstacles
    cdef Rays _rays
    cdef Chain _states
    cdef IntList _parents, _trail
    cdef MinHeap _ranking
    cdef Floats _offsets
    cdef bint extend(self, Chain chain, double x, double y, double end, int max_links) except? -1
    cdef void _restart(self, Chain chain)
    cdef void _write(self, Chain chain, int state)
    cdef bint _finishes(self, int state, double x, double y, double end) except? -1
    cdef void _select(self)
    cdef bint _is_blocked(self, int parent, int state) except? -1
