from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

cdef void add_polygons(Geometry geometry, Region region)
