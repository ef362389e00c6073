cimport cython

from pg_generalize.geometry.region cimport Region
from pg_generalize.shortcut.prices cimport Prices

@cython.final
cdef class Hull:
    cdef Region region
    cdef bint keeps_lines, is_optimal
    cdef double length, area
    cdef int edge_count
    cdef double cost(self, Prices prices) except? -1
    cdef bint is_outline(self, int edge) except? -1
    cdef int bend_count(self) except? -1
