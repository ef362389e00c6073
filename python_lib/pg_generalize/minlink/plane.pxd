# Positions are never negative, so a cast rounds them down.

cdef inline int vertex_at_or_before(double position) noexcept:
    return <int>position

cdef inline int vertex_at_or_after(double position) noexcept:
    return <int>position + (<int>position < position)

cdef inline double nearest_share(double x, double y, double dx, double dy) noexcept:
    # How far along the segment from the origin to (dx, dy) it is nearest to (x, y), from 0 to 1.
    cdef double along = x * dx + y * dy
    cdef double squared = dx * dx + dy * dy
    if along <= 0:
        return 0
    return 1 if along >= squared else along / squared

cdef inline double squared_gap(double x, double y, double dx, double dy) noexcept:
    # From (x, y) to the same segment.
    cdef double share = nearest_share(x, y, dx, dy)
    return (x - share * dx) * (x - share * dx) + (y - share * dy) * (y - share * dy)
