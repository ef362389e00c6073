from pg_generalize.geometry.triangulation import *
