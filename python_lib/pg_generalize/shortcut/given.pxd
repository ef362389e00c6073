from pg_generalize.geometry.model cimport Geometry
from pg_generalize.shortcut.prices cimport Style
from pg_generalize.shortcut.problem cimport Problem

cdef void restrict_to(Problem problem, Geometry shortcuts, Style style)
