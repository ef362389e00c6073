cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.routing.router cimport Router
from pg_generalize.minlink.routing.sleeve cimport Sleeve
from pg_generalize.minlink.routing.space cimport Space

@cython.final
cdef class Spine:
    cdef IntList turns, _moved
    cdef double room
    cdef Space _space
    cdef Points _places
    cdef Router _route(self, Sleeve sleeve, double gap)
    cdef IntList _find_grazes(self, Sleeve sleeve, Router router)
    cdef bint _narrow_where_grazed(self, Sleeve sleeve, Router router, double shift) except? -1
