from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.linework cimport Linework

cdef void split_at_crossings(Linework linework, str argument)
cdef IntList find_crossings(Linework linework, str argument)
cdef void route_through(Linework linework, int segment, object places)
