from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.subsuming.caps cimport Caps
from pg_generalize.subsuming.draft cimport Draft

cdef object choose(Caps caps, IntList candidates, bint heeds_collisions, long long work)
cdef object pick_losers(Draft draft)
