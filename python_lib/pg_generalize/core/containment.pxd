from pg_generalize.core.shape cimport Shape
from pg_generalize.geometry.points cimport Points

cdef bint covers(Shape shape, Points convex, int start) except? -1
cdef Points ring_if_convex(Shape shape)
