from pg_generalize.geometry.model cimport Geometry
from pg_generalize.subsuming.draft cimport Draft

cdef int add_result(Geometry result, Draft draft) except? -1
