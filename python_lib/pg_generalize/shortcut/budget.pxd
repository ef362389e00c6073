from pg_generalize.geometry.model cimport Geometry
from pg_generalize.shortcut.hull cimport Hull
from pg_generalize.shortcut.prices cimport Prices
from pg_generalize.shortcut.problem cimport Problem

cdef Hull hull_within(
    Problem problem, Prices prices, Geometry geometry, int budget, bint counts_bends, str argument
)
