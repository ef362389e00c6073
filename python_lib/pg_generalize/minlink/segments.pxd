cdef int ray_crossing(double ax, double ay, double bx, double by, double x, double y) except? -2
cdef bint is_on_segment(double ax, double ay, double bx, double by, double x, double y) except? -1
cdef bint turns_less(double x, double y, double ax, double ay, double bx, double by) except? -1
cdef bint meet(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) except? -1
cdef bint overlap_from(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) except? -1
cdef double crossing_share(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) noexcept
