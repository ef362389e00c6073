cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.shortcut.prices cimport Prices

@cython.final
cdef class Terrain:
    cdef Mesh mesh
    cdef Flags source, water
    cdef bint is_outer
    cdef Prices prices
    cdef bint is_link(self, int edge) except? -1
    cdef bint is_lid(self, int edge) except? -1
    cdef double price(self, int edge) except? -1
    cdef void flood(self, int seed, Flags within, Flags reached, IntList triangles)
    cdef Floats fill_costs(self)

cdef double forced() noexcept
