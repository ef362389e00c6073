cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.partition.candidates cimport Candidates

@cython.final
cdef class Pieces:
    cdef int count
    cdef IntList triangles, starts
    cdef Ints number_of

cdef void add_cuts(Geometry geometry, Candidates candidates, Flags cuts)
