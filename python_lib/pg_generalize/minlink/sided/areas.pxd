from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.region cimport Region

cdef bint add_area(
    Geometry result, Geometry given, Region region, bint is_inner, double tolerance
) except? -1
cdef int count_corners(Region region) except? -1
