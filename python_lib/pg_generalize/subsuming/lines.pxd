from pg_generalize.geometry.points cimport Points

cdef double cross(Points points, int a, int b, int c, int d) except? -1
cdef double dot(Points points, int a, int b, int c, int d) except? -1
cdef int direction_turn(Points points, int a, int b, int c, int d) except? -2
cdef bint meets_triangle(Points points, int u, int v, int a, int b, int c) except? -1
cdef double distance_to_segment(Points points, int point, int a, int b) except? -1
cdef int add_corner(Points points, int a, int b, int c, int d) except? -2
