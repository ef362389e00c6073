from pg_generalize.core.shape cimport Shape
from pg_generalize.geometry.points cimport Points

cdef Points grown(Shape shape, Points seed)
