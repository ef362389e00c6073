from pg_generalize.geometry.model cimport Geometry
from pg_generalize.subsuming.boundary cimport Boundary

cdef Boundary read_boundary(Geometry geometry, str argument)
