cimport cython

from pg_generalize.geometry.c_types cimport Floats, Ints

@cython.final
cdef class Options:
    cdef int size
    cdef Floats cost, length
    cdef Ints cuts, more_cuts
    cdef void add(self, double cost, double length, int cuts, int more_cuts)
    cdef void add_shifted(self, Options source, int first, int end, double cost, double length)
    cdef void reserve(self, int count)

@cython.final
cdef class FrontAdder:
    cdef Options sums
    cdef long long _work, _max_work
    cdef bint has_thinned
    cdef int resolution
    cdef bint _is_optimistic
    cdef double _max_cost, _max_length
    cdef Options _row, _merged, _buckets
    cdef void configure(self, int resolution, bint is_optimistic)
    cdef void begin(self, double max_cost, double max_length)
    cdef void add(self, Options source, int a, int a_end, int b, int b_end)
    cdef void _add_rows(self, Options source, int a, int a_end, int b, int b_end)
    cdef void _add_thinned(self, Options source, int a, int a_end, int b, int b_end)
    cdef void _fill_buckets(
        self, Options source, int a, int a_end, int stride, int b, int b_end, double least,
        double most
    )
    cdef void _merge_row(self)
    cdef void spend(self, long long work)
