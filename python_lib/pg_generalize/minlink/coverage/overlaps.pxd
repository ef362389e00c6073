from pg_generalize.minlink.coverage.graph cimport Graph

cdef object find_overlap(Graph graph)
