cimport cython

from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Space:
    cdef Mesh mesh
    cdef Points points
    cdef Flags free, passable, rails, shy
    cdef bint keeps_ties
    cdef double gap, grain
    cdef int vertex_count, max_steps, _last_found
    cdef long long _work_left
    cdef int spend(self) except? -1
    cdef int inverse(self, int step) except? -1
    cdef int left(self, int step) except? -1
    cdef int right(self, int step) except? -1
    cdef bint touches(self, int step, int vertex) except? -1
    cdef bint holds(self, int step, int point) except? -1
    cdef int triangle_after(self, int step) except? -2
    cdef int edge_from(self, int triangle, int point) except? -2
    cdef int fan_start(self, int edge) except? -1
    cdef int locate(self, int point) except? -2
    cdef int locate_near(self, int point, int vertex) except? -2
    cdef int _find_triangle(self, int point) except? -2
