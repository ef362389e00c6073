cimport cython

from pg_generalize.core.domain cimport Domain
from pg_generalize.core.shape cimport Shape
from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints

@cython.final
cdef class Sight:
    cdef Shape _shape
    cdef bint needs_room
    cdef double source_low, source_high, target_low, target_high
    cdef double _ax, _ay, _bx, _by, _cx, _cy, _dx, _dy, _s0, _s1, _t0, _t1
    cdef IntList _starts, _pending, _pinches, _fan
    cdef Ints _start_marks
    cdef int _mark
    cdef Floats _windows
    cdef void look_from(self, double ax, double ay, double bx, double by)
    cdef void look_from_cell(self, Domain domain, int cell)
    cdef void _mark_starts(self)
    cdef bint sees(self, double cx, double cy, double dx, double dy) except? -1
    cdef void _enter(self, int triangle, int entry)
    cdef bint _crosses(self, int edge) except? -1
    cdef bint _passes(self, double x, double y, double side) noexcept
    cdef void _pass_pinch(self, int vertex)
    cdef void _push(self, int entry)
