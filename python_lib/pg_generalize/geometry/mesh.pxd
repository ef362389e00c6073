cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.geometry.half_edges cimport GHOST, following, triangle_of
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Mesh:
    cdef Points points
    cdef Ints origin, twin, step, leaving
    cdef int triangle_count
    cdef int find_edge(self, int start, int end) except? -2
    cdef int edge_towards(self, int start, int end) except? -1
    cdef void flood(
        self, int seed, Flags within, bint crosses_constraints, Flags reached, IntList triangles
    )
    cdef Mesh copy(self)

    cdef inline int target(self, int edge) except? -2:
        return self.origin[following(edge)]

    cdef inline int neighbour(self, int edge) except? -1:
        """The triangle on the right of `edge`."""
        return triangle_of(self.twin[edge])

    cdef inline bint is_ghost(self, int triangle) except? -1:
        edge = 3 * triangle
        return min(self.origin[edge], self.origin[edge + 1], self.origin[edge + 2]) == GHOST

    cdef inline double length(self, int edge) except? -1:
        return self.points.distance(self.origin[edge], self.target(edge))

    cdef inline double area(self, int triangle) except? -1:
        edge = 3 * triangle
        return abs(
            self.points.signed_area(self.origin[edge], self.origin[edge + 1], self.origin[edge + 2])
        )
