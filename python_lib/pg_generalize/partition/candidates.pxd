cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.region cimport Region
from pg_generalize.partition.diagonals cimport Diagonals

@cython.final
cdef class Candidates:
    cdef Region region
    cdef int count
    cdef Floats lengths
    cdef IntList _edges
    cdef Ints _numbers
    cdef void add_all(self)
    cdef Ints add_lines(self, Diagonals lines)
    cdef int _add(self, int edge) except? -1
    cdef int at(self, int edge) except? -2
    cdef int edge(self, int candidate) except? -1
    cdef int start(self, int candidate) except? -1
    cdef int end(self, int candidate) except? -1

cdef double distance(Points points, int a, int b) except? -1
