from pg_generalize.shortcut.terrain cimport Terrain

cdef bint insert_optimal_shortcuts(Terrain terrain, bint allow_holes, bint insist, object memory) except? -1
