from pg_generalize.minlink.chain cimport Chain
from pg_generalize.minlink.layout cimport Layout
from pg_generalize.minlink.tube cimport Tube

cdef void fit(Tube tube, Chain chain, int first, Layout obstacles)
cdef bint close_with_triangle(Tube tube, Chain chain, int border) except? -1
