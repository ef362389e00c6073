from pg_generalize.shortcut.terrain cimport Terrain

# Which holes the program considers.
cdef enum:
    NO_HOLES
    OWN_HOLES
    ANY_HOLES

cdef bint insert_optimal_shortcuts(
    Terrain terrain, int holes, bint insist, object memory
) except? -1
