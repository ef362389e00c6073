cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Ints
from pg_generalize.minlink.routing.funnel cimport Funnel
from pg_generalize.minlink.routing.space cimport Space
from pg_generalize.minlink.routing.walker cimport Walker

@cython.final
cdef class Sleeve:
    cdef Space space
    cdef IntList route
    cdef Funnel funnel
    cdef Ints vertices, sides, first, last
    cdef int triangle, start, goal, end
    cdef Walker new_walker(self)
    cdef void place_on(self, Walker walker, int corner)
    cdef int match(self, int found, int passed) except? -2
