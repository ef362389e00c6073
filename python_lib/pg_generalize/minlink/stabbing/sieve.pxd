cimport cython

from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.stabbing.lines cimport Lines
from pg_generalize.minlink.stabbing.objects cimport Objects
from pg_generalize.minlink.stabbing.plane cimport Vector

@cython.final
cdef class Sieve:
    cdef Objects objects
    cdef Points crossings
    cdef Floats x, y, radii, levels, cut_x, cut_y
    cdef Vector first, last
    cdef Ints order
    cdef int cut_count, crossed_a, crossed_b
    cdef long long work
    cdef void keep_meeting(self, Lines source, Lines target, int item)
    cdef void _clip(self, Vector first, Vector last, Lines target)
    cdef bint keep_ordered(
        self, Lines source, Lines target, int a, int a_side, int b, int b_side
    ) except? -1
    cdef Points rim_crossings(self, int a, int b)
    cdef int _sort_bands(self, int bound_count, Vector way) except? -1
    cdef void cut_through(self, Lines lines, int cell, Vector point)
    cdef void _load(self, Lines lines, int cell)
    cdef void _set(self, int bound, Vector pivot, double radius)
    cdef Vector _pivot(self, int bound)
    cdef double _level(self, int bound, Vector way) except? -1
    cdef void _emit(self, int cut, int low, int high, Lines target)
    cdef Vector cut_at(self, int cut)
    cdef void count_work(self)
    cdef void _begin_cuts(self, Vector first, Vector last)
    cdef void _cut(self, int a, int b)
    cdef void add_cut(self, Vector way)
