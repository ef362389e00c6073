from pg_generalize.core.center cimport Center
from pg_generalize.core.shape cimport Shape
from pg_generalize.geometry.points cimport Points

cdef enum:
    CLEAR = -2

cdef Points pulled_in(Points convex, double step)
cdef int find_obstacle(Shape shape, Points convex) except? -3
cdef Points seed_near(Shape shape, Center center, double step)
