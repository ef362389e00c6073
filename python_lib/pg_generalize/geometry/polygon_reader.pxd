from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

cdef Region read_region(Geometry geometry, str argument)
