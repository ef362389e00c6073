from pg_generalize.geometry.c_types cimport Flags, Floats
from pg_generalize.partition.candidates cimport Candidates

cdef void drop_needless_cuts(Candidates candidates, Flags cuts, Floats weights, double tau)
