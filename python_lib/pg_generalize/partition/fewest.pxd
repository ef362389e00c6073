from pg_generalize.geometry.c_types cimport Flags
from pg_generalize.partition.tour cimport Tour

cdef Flags fewest_cuts(Tour tour, double tau)
