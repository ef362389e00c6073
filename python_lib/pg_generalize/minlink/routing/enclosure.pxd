from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.region cimport Region

cdef Points enclose(Geometry geometry, Region region)
