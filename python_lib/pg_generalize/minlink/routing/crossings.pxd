cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.minlink.routing.meeting cimport Meeting
from pg_generalize.minlink.routing.space cimport Space

@cython.final
cdef class Crossings:
    cdef Flags suspect
    cdef Ints pins
    cdef bint is_clear
    cdef Space _space
    cdef Meeting _meeting
    cdef double _reach
    cdef Ints _latest
    cdef IntList _links, _lines, _earlier
    cdef Ints _starts
    cdef long long _scans_left
    cdef int _link, _line
    cdef void _follow(self, int first, int last)
    cdef void _note_end(self, int triangle, int end)
    cdef void _note_if_near(self, int vertex)
    cdef void _note(self, int vertex)
    cdef bint _is_near(self, int point, int start, int end) except? -1
    cdef void _compare_contacts(self, int vertex)
    cdef void _compare(self, int vertex, int contact, int other)
    cdef void _blame(self, int vertex, int contact)
    cdef bint _is_exactly_on(self, int vertex, int link) except? -1
    cdef bint _rounds_inwards(self, int crossing, int vertex, int a, int c) except? -1
    cdef bint _hugs_wall(self, int vertex, int link) except? -1
    cdef bint _is_on(self, int point, int start, int end) except? -1
    cdef bint _is_crossed(self, int link) except? -1
    cdef bint _cross(self, int link, int other) except? -1
    cdef bint _is_level(self, int link) except? -1
    cdef bint _is_near_wall(self, int point, int vertex) except? -1
