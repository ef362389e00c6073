from pg_generalize.geometry.model cimport Geometry

cdef void add_lines(
    Geometry result, Geometry given, int first, int end, bint is_right, double tolerance
)
