from libc.float cimport DBL_EPSILON
from libc.math cimport fabs

cdef int exact_orientation(
    double ax, double ay, double bx, double by, double cx, double cy
) except -2
cdef int exact_circle_side(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) except -2

# In the bounds below, 1e-300 covers what an underflow loses, which no relative bound does.

cdef inline int certain_turn(double ax, double ay, double bx, double by) noexcept:
    """The sign of a × b, for rounded differences of doubles. 0 if rounding could have changed it."""
    cdef double left = ax * by
    cdef double right = ay * bx
    cdef double bound = 2 * DBL_EPSILON * (fabs(left) + fabs(right)) + 1e-300
    return <int>(left - right > bound) - <int>(right - left > bound)

cdef inline int orientation(
    double ax, double ay, double bx, double by, double cx, double cy
) except -2:
    """1 if c is left of the line from a to b, -1 if right of it, 0 if on it."""
    cdef int side = certain_turn(ax - cx, ay - cy, bx - cx, by - cy)
    return side if side != 0 else exact_orientation(ax, ay, bx, by, cx, cy)

cdef inline int circle_side(
    double ax, double ay, double bx, double by, double cx, double cy, double dx, double dy
) except -2:
    """1 if d is inside the circle through the counter-clockwise a, b, c; -1 outside; 0 on it."""
    cdef double px = ax - dx, py = ay - dy, qx = bx - dx, qy = by - dy, rx = cx - dx, ry = cy - dy
    cdef double p = px * px + py * py, q = qx * qx + qy * qy, r = rx * rx + ry * ry
    cdef double determinant = (
        p * (qx * ry - qy * rx) + q * (rx * py - ry * px) + r * (px * qy - py * qx)
    )
    # The products in a cross product add up to at most the mean of its two squared lengths.
    if fabs(determinant) > 6 * DBL_EPSILON * (p * q + (p + q) * r) + 1e-300 * (1 + p + q + r):
        return 1 if determinant > 0 else -1
    return exact_circle_side(ax, ay, bx, by, cx, cy, dx, dy)
