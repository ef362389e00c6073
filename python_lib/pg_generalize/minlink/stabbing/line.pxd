cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.minlink.stabbing.beam cimport Beam
from pg_generalize.minlink.stabbing.objects cimport Objects
from pg_generalize.minlink.stabbing.plane cimport Vector
from pg_generalize.minlink.stabbing.window cimport Window

@cython.final
cdef class LineFinder:
    cdef Objects objects
    cdef Beam beam
    cdef Vector way
    cdef double offset
    cdef IntList _binding
    cdef Window _anywhere
    cdef int _blocker
    cdef int find(self, int first, int end) except? -1
    cdef void _bind(self, int item)
    cdef int walk(self, int first, int end, Vector way, double offset, double start) except? -1
