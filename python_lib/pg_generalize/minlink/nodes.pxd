cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.segment_index cimport SegmentIndex
from pg_generalize.minlink.borders cimport Borders
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.contacts cimport Contacts

@cython.final
cdef class Nodes:
    cdef Borders borders
    cdef Points places
    cdef IntList fan_starts, fan_ends, nearby
    cdef bint is_touched, is_hit
    cdef Contacts _contacts
    cdef SegmentIndex _index
    cdef void _add_fan(self, Ints ends, int node)
    cdef bint _comes_before(self, int end, int other, int node) except? -1
    cdef int _neighbour(self, int end) except? -1
    cdef void find_near(self, Chain chain, int start, int end)
    cdef int winding(self, Chain chain, int start, int end, int node) except? -99999999
