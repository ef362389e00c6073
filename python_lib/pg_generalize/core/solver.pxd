cimport cython

from pg_generalize.core.center cimport Center
from pg_generalize.core.shape cimport Shape
from pg_generalize.core.sight cimport Sight
from pg_generalize.core.sites cimport Sites
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Core:
    cdef Shape _shape
    cdef Sites _sites
    cdef Center _center
    cdef Sight _sight
    cdef Points _ring
    cdef long long _budget
    cdef bint is_convex, is_out_of_work
    cdef double radius, distance, lower_bound
    cdef void improve(self, double tolerance, double enough, double too_far)
    cdef void _start(self, double tolerance)
    cdef int _decide(self, double level, double slack, bint needs_room) except? -1
    cdef bint _offer(self, Points ring) except? -1
    cdef void add_to(self, Geometry geometry)
