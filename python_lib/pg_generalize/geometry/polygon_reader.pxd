from pg_generalize.geometry.linework cimport Linework
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region
from pg_generalize.geometry.triangulation cimport Triangulation

cdef Region read_region(Geometry geometry, str argument)
cdef Region read_polygon_parts(Geometry geometry, str argument)
cdef Triangulation triangulate_crossing(Linework linework, str argument)
