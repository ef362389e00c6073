from pg_generalize.geometry.points cimport Points
from pg_generalize.subsuming.edge_tree cimport EdgeTree
from pg_generalize.subsuming.ring_finder cimport RingFinder

cdef bint is_convex(Points points, int first, int last, int size) except? -1
cdef bint is_clear(
    EdgeTree obstacles, RingFinder rings, int run, int first, int last, int size
) except? -1
