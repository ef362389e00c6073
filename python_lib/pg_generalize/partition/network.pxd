cimport cython

from pg_generalize.geometry.arrays cimport IntList
from pg_generalize.geometry.c_types cimport Flags, Floats, Ints
from pg_generalize.geometry.heap cimport MinHeap
from pg_generalize.geometry.points cimport Points
from pg_generalize.geometry.region cimport Region

@cython.final
cdef class Network:
    cdef Flags is_closed
    cdef IntList cuts_taken
    cdef long long work
    cdef Points _points
    cdef int _cut_count, _search, _goal
    cdef Ints _last_link, _chain, _came_by, _reached_in, _left_in
    cdef IntList _link_end, _earlier_link
    cdef Floats _link_length, _behind, _behind_error, _ahead, _way
    cdef MinHeap _frontier
    cdef Ints _tree_link, _level
    cdef long long _next_planting
    cdef void _add_link(self, int start, int end, double length)
    cdef void _add_chains(self, Region region, Flags is_node)
    cdef void _add_chain(self, int start, int second, Ints successor, Flags is_node)
    cdef double find_way(self, int start, int goal, double enough, double limit) except? -1
    cdef void _reach(self, int node, double way, int link, double limit)
    cdef double _last_stretch(self, int node) except? -1
    cdef bint _is_open(self, int link) except? -1
    cdef void _plant_tree(self)
    cdef double _way_in_tree(self, int start, int goal, double enough) except? -1
