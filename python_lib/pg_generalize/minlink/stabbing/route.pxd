cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.stabbing.line cimport LineFinder
from pg_generalize.minlink.stabbing.objects cimport Objects
from pg_generalize.minlink.stabbing.plane cimport Vector

@cython.final
cdef class Route:
    cdef Points points
    cdef IntList items, roles
    cdef void add(self, Vector point, int item, int role)
    cdef void add_crossing(self, Objects objects, int item, int side, Vector way, double offset)
    cdef void add_link(self, LineFinder finder, int first, int last)
    cdef Vector point(self, int index)
    cdef Route reversed(self)

cdef Route join_longest_lines(LineFinder finder)
cdef Route join_points(LineFinder finder)
