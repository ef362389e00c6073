from pg_generalize.geometry.convex_hull import *
