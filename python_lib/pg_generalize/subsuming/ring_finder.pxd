cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.segment_index cimport SegmentIndex
from pg_generalize.subsuming.boundary cimport Boundary

@cython.final
cdef class RingFinder:
    cdef Boundary boundary
    cdef Points points
    cdef SegmentIndex _index
    cdef IntList _witnesses, _found, _loop
    cdef long long work
    cdef void _build_index(self)
    cdef bint is_any_under(
        self, int run, int first, int last, int corner, int size, int start, int end
    ) except? -1
    cdef bint _encloses(self, int point) except? -1
