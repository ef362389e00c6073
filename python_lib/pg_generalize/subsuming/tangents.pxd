cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats
from pg_generalize.geometry.points cimport Points
from pg_generalize.subsuming.boundary cimport Boundary
from pg_generalize.subsuming.caps cimport Caps

@cython.final
cdef class Tangents:
    cdef Caps caps
    cdef Boundary boundary
    cdef Points points
    cdef bint _through_vertices
    cdef IntList _vertices, _ring_starts, _near
    cdef double _x, _y, _radius
    cdef IntList tails, heads, pivots
    cdef Floats _gaps
    cdef long long work
    cdef bint collect(self, int run, long long work, int most) except? -1
    cdef void _set_disc(self, int first, int last)
    cdef bint _list_near(self, int run, long long most) except? -1
    cdef void _consider(self, int run, int a, int b)
    cdef void _keep_closest(self, int most)
