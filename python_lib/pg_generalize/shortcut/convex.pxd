from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points

cdef Geometry as_convex_polygon(Geometry geometry)
cdef double ring_cost(Points ring, double lam) except? -1
