cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.geometry.half_edges cimport following, triangle_of
from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.shortcut.prices cimport Prices

cdef double forced() noexcept

@cython.final
cdef class Terrain:
    cdef Mesh mesh
    cdef Flags source, water
    cdef bint is_outer
    cdef Prices prices
    cdef void flood(self, int seed, Flags within, Flags reached, IntList triangles)
    cdef Floats fill_costs(self)

    cdef inline bint is_link(self, int edge) except? -1:
        """Whether an edge of a triangle of water leads to more water."""
        return self.mesh.step[edge] == 0 and self.water[triangle_of(self.mesh.twin[edge])] != 0

    cdef inline bint is_lid(self, int edge) except? -1:
        """For an edge of a triangle of water."""
        return self.mesh.step[edge] == 0 and not self.water[triangle_of(self.mesh.twin[edge])]

    cdef inline double price(self, int edge) except? -1:
        mesh = self.mesh
        end = mesh.origin[following(edge)]
        return self.prices.edge(mesh.points, mesh.origin[edge], end, mesh.step[edge] != 0)
