cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.partition.cut_sets cimport CutSets
from pg_generalize.partition.fronts cimport FrontAdder, Options
from pg_generalize.partition.tour cimport Tour

@cython.final
cdef class Shelf:
    cdef Options options
    cdef IntList bounds
    cdef int count(self) noexcept
    cdef void truncate(self, int count)
    cdef void end_front(self)
    cdef void add_blank(self)
    cdef void copy_entry(self, Shelf source, int entry)

@cython.final
cdef class Sweep:
    cdef FrontAdder adder
    cdef Flags cuts
    cdef Tour _tour
    cdef Floats _weights
    cdef double _tau, _ceiling, _total
    cdef bint _is_optimistic
    cdef CutSets _sets
    cdef Shelf _stack, _face, _spare
    cdef double run(self, int resolution, bint is_optimistic, double ceiling) except? -1
    cdef void _gather(self, int first, int candidate, double wall)
    cdef void _settle_forced(self, int first, double need)
    cdef void _combine(
        self, Shelf source, int entry, Shelf target, double max_extra, double longest, double need
    )
    cdef void _append_sums(self, Shelf target)
    cdef void _close(self, int candidate, double wall)
