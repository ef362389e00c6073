from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.shortcut.terrain cimport Terrain

cdef Flags cheapest_filling(Terrain terrain, Floats fill_costs)
