from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.geometry.region cimport Region

cdef Flags open_triangles(Region region, bint is_inner, double radius)
