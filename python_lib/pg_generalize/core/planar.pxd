# Rounded arithmetic on local coordinates, which are at most 1.

from libc.math cimport sqrt

cdef inline double side_of(
    double ax, double ay, double bx, double by, double x, double y
) noexcept:
    # Positive on the left of the line from a to b.
    return (ax - x) * (by - y) - (ay - y) * (bx - x)

cdef inline double norm(double x, double y) noexcept:
    return sqrt(x * x + y * y)

cdef inline double between(double start, double end, double share) noexcept:
    return end if share == 1 else start + share * (end - start)

cdef inline double nearest_share(
    double ax, double ay, double bx, double by, double x, double y
) noexcept:
    # How far along the segment its nearest point to (x, y) is.
    cdef double along = (x - ax) * (bx - ax) + (y - ay) * (by - ay)
    cdef double whole = (bx - ax) * (bx - ax) + (by - ay) * (by - ay)
    return 0 if along <= 0 else 1 if along >= whole else along / whole

cdef inline double segment_distance(
    double ax, double ay, double bx, double by, double x, double y
) noexcept:
    cdef double share = nearest_share(ax, ay, bx, by, x, y)
    return norm(between(ax, bx, share) - x, between(ay, by, share) - y)

# A span is a range of shares along a segment. It is empty if its low end is above its high end.

cdef inline (double, double) where_positive(
    double low, double high, double at_start, double at_end
) noexcept:
    # The part of a span where a linear function is not negative.
    if at_start < 0:
        if at_end < 0:
            return 2, -1
        low = max(low, at_start / (at_start - at_end))
    elif at_end < 0:
        high = min(high, at_start / (at_start - at_end))
    if low > high:
        return 2, -1
    return low, high

cdef inline (double, double) where_either_positive(
    double low, double high, double at_start, double at_end, double other_start, double other_end
) noexcept:
    cdef double first_low, first_high
    first_low, first_high = where_positive(low, high, at_start, at_end)
    low, high = where_positive(low, high, other_start, other_end)
    return min(low, first_low), max(high, first_high)

cdef inline double leeway() noexcept:
    # Far more than rounding takes from `side_of`. Every test that rules something out adds it.
    return 1e-13

cdef inline (double, double) where_in_disc(
    double ax, double ay, double bx, double by, double x, double y, double radius
) noexcept:
    # The span of the segment within `radius` of (x, y).
    cdef double length = norm(bx - ax, by - ay)
    cdef double foot, offset, half
    radius += leeway()
    if length == 0:
        if norm(ax - x, ay - y) > radius:
            return 2, -1
        return 0, 1
    foot = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / length
    offset = ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / length
    if not -radius <= offset <= radius:
        return 2, -1
    half = sqrt((radius - offset) * (radius + offset))
    if foot + half < 0 or foot - half > length:
        return 2, -1
    return max((foot - half) / length, 0.0), min((foot + half) / length, 1.0)
