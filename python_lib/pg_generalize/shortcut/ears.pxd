from pg_generalize.shortcut.terrain cimport Terrain

cdef void insert_cheap_ears(Terrain terrain)
