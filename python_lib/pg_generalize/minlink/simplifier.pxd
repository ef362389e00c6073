from pg_generalize.minlink.borders cimport Borders
from pg_generalize.minlink.draft cimport Draft

cdef Draft simplify_borders(Borders borders, double tolerance, bint preserve_topology)
