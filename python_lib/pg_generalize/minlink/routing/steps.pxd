# A step is a half-edge and one of these kinds. A fan is the free triangles around a vertex from
# one wall to the next. Where a vertex has several, a path changes fans by way of the vertex itself.

cdef enum:
    CROSS = 0  # Over the half-edge, from its left to its right.
    ENTER = 1  # Onto its origin, from the fan that starts with it.
    LEAVE = 2  # The reverse.
    SLIDE = 3  # From its origin to its target, with no room on either side.

cdef inline int step_of(int edge, int kind) noexcept:
    return edge << 2 | kind

cdef inline int edge_of(int step) noexcept:
    return step >> 2

cdef inline int kind_of(int step) noexcept:
    return step & 3
