# Triangle t owns the half-edges 3t, 3t + 1 and 3t + 2, counter-clockwise, and lies on their left.

cdef enum:
    # The vertex at infinity. A ghost triangle joins it to an edge of the convex hull.
    GHOST = -1
    NONE = -1

cdef inline int following(int edge) noexcept:
    return edge - 2 if <unsigned int>edge % 3 == 2 else edge + 1

cdef inline int preceding(int edge) noexcept:
    return edge + 2 if <unsigned int>edge % 3 == 0 else edge - 1

cdef inline int triangle_of(int edge) noexcept:
    return <unsigned int>edge // 3
