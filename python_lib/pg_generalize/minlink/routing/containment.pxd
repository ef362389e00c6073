from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region
from pg_generalize.minlink.routing.walker cimport Walker

cdef tuple place_outside(Geometry geometry, Region region)
cdef int blocked_at(Walker walker, int start) except? -1
