from pg_generalize.geometry.model cimport Geometry

cdef Geometry read_ewkb(bytes data, str argument)
cdef bytes write_ewkb(Geometry geometry)
cdef list[bytes] write_parts(Geometry geometry)
