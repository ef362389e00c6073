cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.model cimport Geometry
from pg_generalize.geometry.points cimport Points

@cython.final
cdef class Members:
    cdef Geometry shapes
    cdef bint is_area
    cdef int count, filled_count
    cdef double moved
    cdef long long first_position
    cdef IntList part_starts, member_of, area_sides, kinds, _dimensions
    cdef void add(self, Geometry member)
    cdef void pass_over(self)
    cdef Members successor(self)
    cdef Geometry blank(self, int member)
    cdef str name(self, int member)

cdef Members read_members(object geoms, long long first_position)
cdef int copy_point(Points source, int index, Points target) except? -1
