cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.sided.segment_tree cimport SegmentTree

@cython.final
cdef class Guide:
    cdef Points points
    cdef IntList stations, is_gap, wall_of, starts
    cdef SegmentTree walls, pegs
    cdef bint is_area, is_geographic
    cdef double radius, rounding
    cdef int add_station(self, int point) except? -1
    cdef void end_edge(self, bint is_gap, bint is_open)
    cdef void end_path(self)
    cdef void _add_peg(self, int station)
    cdef int add_vertex(self, Chain chain, int vertex, Points target) except? -1
