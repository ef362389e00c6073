from pg_generalize.geometry.polygon_reader import *
