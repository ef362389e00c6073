cimport cython

from pg_generalize.minlink.stabbing.beam cimport Beam
from pg_generalize.minlink.stabbing.spans cimport Span
from pg_generalize.minlink.stabbing.window cimport Window
from pg_generalize.minlink.stabbing.window_maker cimport WindowMaker

@cython.final
cdef class Frontier:
    cdef Beam beam
    cdef dict spans
    cdef bint has_grown
    cdef void record(self, int item, int parent)
    cdef list[Span] _spans(self, int item, int kind)
    cdef void _record_rays(self, int item, int first, int last, int parent)
    cdef void _add_rays(
        self, list[Span] spans, double low, double high, int first, int last, int parent
    )
    cdef Window _outer_ray(self, Window rival, int cell, int bound, int parent)
    cdef void _record_rim(self, list[Span] spans)
    cdef void add_windows(self, int item, WindowMaker maker)
