from pg_generalize.geometry.region cimport Region

cdef void join_by_spanning_tree(Region region)
