cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.subsuming.boundary cimport Boundary

@cython.final
cdef class EdgeTree:
    cdef Points points
    cdef Ints starts, ends
    cdef long long work
    cdef Floats _boxes, _corners
    cdef Ints _slot_ranges, _places
    cdef IntList _level_starts, _pending
    cdef int _a, _b, _c, _skip_first, _skip_last, _wrap_first, _wrap_last, _slot, _slot_end
    cdef double _west, _south, _east, _north, _low, _high, _across_x, _across_y
    cdef void _build(self)
    cdef int _place(self, int slot) except? -1
    cdef bint _is_layered(self) except? -1
    cdef double _area(self, int box) except? -1
    cdef void _sort_blocks(self)
    cdef void _find_slant(self)
    cdef double _across(self, int point, double side) except? -1
    cdef void refit(self, int first, int last)
    cdef void _refit_places(self, int first, int last)
    cdef void _fit(self, int level, int node)
    cdef void begin(self, int a, int b, int c)
    cdef void skip(self, Boundary boundary, int run, int first, int last)
    cdef bint _is_skipped(self, int first, int last) noexcept
    cdef bint _may_meet(self, int box) except? -1
    cdef int next_hit(self) except? -2
