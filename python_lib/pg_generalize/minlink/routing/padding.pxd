from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region
from pg_generalize.geometry.triangulation cimport Triangulation

cdef Region padded(Geometry geometry, Region polygons, Region region, double grains)
cdef Region enclosed_area(Triangulation rings)
