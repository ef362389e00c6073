from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.region cimport Region

cdef Points enclose(Region polygons, Region region)
