from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.subsuming.caps cimport Caps

cdef object choose(Caps caps, IntList candidates, bint heeds_collisions, long long work)
