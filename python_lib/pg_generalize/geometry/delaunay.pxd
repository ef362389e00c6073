from pg_generalize.geometry.mesh cimport Mesh
from pg_generalize.geometry.points cimport Points

cdef Mesh delaunay_mesh(Points points)
