cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Floats, Ints
from pg_generalize.shortcut.terrain cimport Terrain

@cython.final
cdef class Pocket:
    cdef Terrain terrain
    cdef double radius
    cdef bint has_lid
    cdef int last
    cdef Ints position, vertex, shore, reach, next_wide
    cdef Floats _swept
    cdef void load(self, IntList triangles)
    cdef void _walk_shore(self, int base)
    cdef void _read_triangles(self, IntList triangles)
    cdef bint has_room_for_lake(self, int start, int end, double price) except? -1

    cdef inline double price(self, int start, int end) except? -1:
        """Of the shore, a shortcut or the lid."""
        if start == end:
            return 0
        is_own: cython.bint = end == start + 1 or (end - start == self.last and not self.has_lid)
        terrain = self.terrain
        return terrain.prices.edge(
            terrain.mesh.points, self.vertex[start], self.vertex[end], is_own
        )

    cdef inline double area_cost(self, int start, int end) except? -1:
        """The price of the area between a shortcut and the shore that it skips."""
        points = self.terrain.mesh.points
        closing = points.signed_area(self.vertex[0], self.vertex[end], self.vertex[start])
        area = max(self._swept[end] - self._swept[start] + closing, 0.0)
        return self.terrain.prices.per_area * area
