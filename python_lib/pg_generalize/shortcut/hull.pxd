cimport cython

from pg_generalize.geometry.region cimport Region

cdef enum:
    AUTO
    EXACT
    DELAUNAY

@cython.final
cdef class Hull:
    cdef Region region
    cdef double cost
    cdef bint is_optimal
