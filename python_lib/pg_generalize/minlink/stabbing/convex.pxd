from pg_generalize.geometry.points cimport Points

cdef bint reduce_to_segment(Points line, double slack) except? -1
cdef bint reduce_to_corners(Points ring, double slack) except? -1
