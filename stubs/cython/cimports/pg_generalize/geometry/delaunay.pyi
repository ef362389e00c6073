from pg_generalize.geometry.delaunay import *
