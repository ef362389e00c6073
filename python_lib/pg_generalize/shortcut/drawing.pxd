from pg_generalize.geometry.model cimport Geometry
from pg_generalize.shortcut.hull cimport Hull

cdef Geometry draw(Hull hull, Geometry source, bint corners_only)
