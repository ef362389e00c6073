from pg_generalize.minlink.coverage.graph cimport Graph

cdef Graph snapped(Graph graph, double reach, bint is_thorough)
