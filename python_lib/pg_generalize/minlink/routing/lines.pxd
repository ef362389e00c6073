from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

cdef Geometry route_lines(Geometry lines, Region region)
