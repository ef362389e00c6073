from pg_generalize.geometry.c_types cimport Flags, Ints
from pg_generalize.partition.candidates cimport Candidates
from pg_generalize.partition.diagonals cimport Diagonals
from pg_generalize.partition.tour cimport Tour

cdef double dilation_along(Tour tour, Flags cuts) except? -1
cdef double dilation_of(Candidates candidates, Diagonals lines, Ints numbers) except? -1
