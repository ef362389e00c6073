from pg_generalize.geometry.linework cimport Linework

cdef void split_at_crossings(Linework linework, int snap_ulps, str argument)
