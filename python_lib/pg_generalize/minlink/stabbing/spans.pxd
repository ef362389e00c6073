cimport cython

from pg_generalize.minlink.stabbing.window cimport Window

@cython.final
cdef class Span:
    cdef double low, high
    cdef Window low_ray, high_ray

cdef Span merge_span(list[Span] spans, double low, double high)
cdef bint is_covered(list[Span] spans, double low, double high) except? -1
