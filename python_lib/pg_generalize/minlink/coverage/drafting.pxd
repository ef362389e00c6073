from pg_generalize.minlink.borders cimport Borders
from pg_generalize.minlink.draft cimport Draft

cdef Draft best_draft(Borders borders, double tolerance)
