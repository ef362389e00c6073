from pg_generalize.minlink.borders cimport Borders

cdef int forced_turns(Borders borders, int first, int last, double tolerance) except? -1
