from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.points cimport Points

cdef IntList convex_hull(Points points)
