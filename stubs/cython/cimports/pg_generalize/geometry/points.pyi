from pg_generalize.geometry.points import *
