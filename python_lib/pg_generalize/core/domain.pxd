cimport cython

from pg_generalize.core.shape cimport Shape
from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats

@cython.final
cdef class Domain:
    cdef double x, y, length
    cdef bint may_enclose
    cdef int count
    cdef Floats _cells
    cdef IntList notes
    cdef (double, double, double, double) cell(self, int index)
    cdef int note(self, int index) except? -1
    cdef IntList side_starts(self)
    cdef (int, int) overlapping(self, int first, int end, double low, double high)
    cdef int _first_beyond(
        self, int first, int end, double share, double x, double y, double way
    ) except? -1
    cdef void add(
        self, double ax, double ay, double bx, double by, double low, double high, int note
    )
    cdef Floats no_spans(self)
    cdef Domain narrowed(self, Floats spans, bint may_enclose)
    cdef Domain part(self, int first, int end, double low, double high)
    cdef (double, double) pick(self, int index, double share)
    cdef int nearest_cell(self, double x, double y) except? -1

cdef void widen(Floats spans, int index, double low, double high)
cdef Domain rim_domain(
    Shape shape, double x, double y, double level, double reach, bint may_enclose
)
