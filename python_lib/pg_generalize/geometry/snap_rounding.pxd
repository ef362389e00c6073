from pg_generalize.geometry.linework cimport Linework

cdef void snap_round(Linework linework, str argument)
