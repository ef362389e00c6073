cimport cython

from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.geometry.region cimport Region

@cython.final
cdef class Terrain:
    cdef Mesh mesh
    cdef Region source, water
    cdef bint is_outer
    cdef double lam
    cdef bint is_lid(self, int edge) except? -1
    cdef Floats fill_costs(self)
    cdef Region hull(self, Flags filled)
    cdef double cost(self, Flags filled) except? -1
