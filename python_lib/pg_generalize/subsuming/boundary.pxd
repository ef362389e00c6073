cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Floats, Ints
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Boundary:
    cdef Geometry outline
    cdef Points points
    cdef int slot_count
    cdef Ints ring_first, ring_size, run_of
    cdef Flags is_touch
    cdef IntList origins, bends, run_first, run_last, run_lap, run_ring
    cdef Floats _swept
    cdef void _add_ring(self, int ring, Flags touches, IntList corners, IntList bends)
    cdef void _add_run(self, int ring, int first, int last, int lap)
    cdef int slot(self, int run, int side) except? -1
    cdef double bulge(self, int run, int first, int last) except? -1
