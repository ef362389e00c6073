cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.subsuming.boundary cimport Boundary
from pg_generalize.subsuming.caps cimport Caps
from pg_generalize.subsuming.edge_tree cimport EdgeTree
from pg_generalize.subsuming.ring_finder cimport RingFinder
from pg_generalize.subsuming.tangents cimport Tangents

@cython.final
cdef class LongCaps:
    cdef Caps caps
    cdef Boundary boundary
    cdef Points points
    cdef RingFinder _rings
    cdef Tangents _lines
    cdef EdgeTree _obstacles
    cdef Ints _reach
    cdef int _max_chain, _run, _start, _size, _lap, _kept_count
    cdef bint _keeps_all
    cdef long long _work, _limit
    cdef Floats _headings, _least_areas
    cdef IntList _joints, _joint_sides, _joint_starts
    cdef dict _kept
    cdef long long work(self) except? -1
    cdef void charge(self, long long work)
    cdef bint add(
        self, int run, Ints reach, EdgeTree obstacles, bint keeps_all, long long work, IntList found
    ) except? -1
    cdef bint _search(self) except? -1
    cdef void _find_headings(self)
    cdef void _find_joints(self, int line, int step)
    cdef int _add_joint(self, int a, int b, int c, int d) except? -2
    cdef void _join(self, int line, int other)
    cdef void _try(self, int first, int last, int line, int other, int size)
