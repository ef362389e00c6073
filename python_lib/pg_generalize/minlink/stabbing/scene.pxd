cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points
from pg_generalize.minlink.stabbing.objects cimport Objects
from pg_generalize.minlink.stabbing.plane cimport Vector

@cython.final
cdef class Scene:
    cdef Geometry geometry
    cdef Objects objects
    cdef IntList members, ranks, untidy
    cdef Vector low, high, origin
    cdef double extent, radius, slack
    cdef bint only_points
    cdef Points ring
    cdef void _measure(self)
    cdef Vector local(self, Points points, int index)
    cdef void _add_point(self, int member, int index)
    cdef void _add_part(self, int part)
    cdef str _describe(self, int index)
    cdef void _load(self, Points points, int first, int end)
    cdef bint _is_convex(self, Geometry geometry, int part) except? -1
    cdef void _add_ring(self)
    cdef void merge_repeats(self)
    cdef bint _fits_in(self, int other, int item) except? -1

cdef int first_vertex(Geometry geometry, int part) except? -1
cdef Scene read_scene(Geometry geometry, double radius)
