from pg_generalize.geometry.model cimport Geometry

cdef Geometry tidied(Geometry given, str argument)
