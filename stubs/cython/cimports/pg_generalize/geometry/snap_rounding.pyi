from pg_generalize.geometry.snap_rounding import *
