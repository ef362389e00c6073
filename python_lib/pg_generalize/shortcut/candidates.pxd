cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.geometry.points cimport Points
from pg_generalize.shortcut.pocket cimport Pocket

# The roles of a shortcut, as bits. A dam fills what lies behind it; a lake's edge leaves it open.
cdef enum:
    DAM = 1
    LAKE_EDGE = 2

@cython.final
cdef class Candidates:
    cdef IntList ends, roles
    cdef Pocket _pocket
    cdef Mesh _mesh
    cdef Points _points
    cdef IntList _pending
    cdef int _start, _eye
    cdef double _radius
    cdef bint _mesh_only
    cdef int find(self, int start, int roles) except? -1
    cdef int _look_through(self, int portal, int roles) except? -1
    cdef inline bint _leads_on(self, int portal) except? -1
    cdef int _add(self, int position, int roles) except -1
    cdef bint _pays_to_open(self, int vertex, int apex) except? -1
