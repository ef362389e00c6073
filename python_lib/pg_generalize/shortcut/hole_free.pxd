from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.shortcut.terrain cimport Terrain

cdef Flags cheapest_hole_free_filling(Terrain terrain)
