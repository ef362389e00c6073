from pg_generalize.geometry.points cimport Points

cdef Points hull_of(Points points)
cdef (double, double) mean_point(Points points)
cdef double point_gap(Points convex, double x, double y) except? -1
cdef double segment_gap(Points convex, double ax, double ay, double bx, double by) except? -1
cdef (double, double) direction_from(Points convex, double x, double y)
