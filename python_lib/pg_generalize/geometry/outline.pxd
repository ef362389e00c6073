from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.region cimport Region

cdef void add_polygons(Geometry geometry, Region region)
cdef void add_simple_polygon(Geometry geometry, Points points)
cdef void add_pieces(Geometry geometry, Region region, Ints triangles, Ints starts)
