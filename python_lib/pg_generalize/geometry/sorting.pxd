from pg_generalize.geometry.c_types cimport Floats, Ints

cdef Ints identity(int count)
cdef void sort_by_key(Ints items, Ints keys)
cdef Ints spatial_order(Floats x, Floats y, int count)
