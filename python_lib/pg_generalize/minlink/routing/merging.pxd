from pg_generalize.geometry.linework cimport Linework

cdef void merge_near_lines(Linework linework, double reach)
