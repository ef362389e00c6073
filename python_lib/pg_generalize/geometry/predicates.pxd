cdef int orientation(double ax, double ay, double bx, double by, double cx, double cy) except? -2
cdef int circle_side(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) except? -2
