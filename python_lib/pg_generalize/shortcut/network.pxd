cimport cython

from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

@cython.final
cdef class Network:
    cdef Region region
    cdef Geometry _geometry
    cdef Linework _linework
    cdef Ints _vertex_of, _first_point
    cdef Flags parts_within(self, Region hull)
