from pg_generalize.geometry.arrays import *
