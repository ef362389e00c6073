cimport cython

from pg_generalize.geometry.heap cimport MinHeap
from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.sided.obstacles cimport Obstacles
from pg_generalize.minlink.sided.sight cimport Sight
from pg_generalize.minlink.sided.track cimport Track
from pg_generalize.minlink.sided.window cimport Window

@cython.final
cdef class Search:
    cdef Track track
    cdef Obstacles obstacles
    cdef Sight _sight, _ahead
    cdef Window _window
    cdef Chain _places
    cdef MinHeap _ranking
    cdef int _horizon, _escape
    cdef bint connect(self, Chain chain, double x, double y, double end) except? -1
    cdef void _propose(self)
    cdef bint _try_ray(self, double share, double grazes) except? -1
    cdef double _offer_point(self, double along) except? -2
    cdef double _offer(self, int place) except? -2
    cdef int _choose(self) except? -2
    cdef int _find_escape(self, int place) except? -2
