cimport cython

from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.sided.track cimport Track

@cython.final
cdef class Sight:
    cdef Track track
    cdef double x, y, right, left, right_distance, left_distance, score
    cdef double _heading_x, _heading_y
    cdef int heel, stop, turn
    cdef long long work
    cdef void stand(self, Chain chain, int before, int vertex)
    cdef bint look(self, Chain chain, int vertex, int goal, int horizon) except? -1
    cdef double _angle(self, double dx, double dy, double near) noexcept
    cdef bint _close(self, int index, int turn, double miss) except? -1
    cdef (double, double) ray(self, double share) noexcept
