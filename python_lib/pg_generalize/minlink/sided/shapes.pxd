cimport cython

from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

cdef enum:
    BOTH
    OUTER
    INNER
    LEFT
    RIGHT

@cython.final
cdef class SidedShape:
    cdef Geometry given, _plain
    cdef Region _region
    cdef int _side, _corners
    cdef bint _preserve_topology
    cdef Geometry simplified(self, double tolerance)
    cdef Geometry _simplified_area(self, double tolerance)
