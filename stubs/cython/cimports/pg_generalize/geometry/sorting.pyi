from pg_generalize.geometry.sorting import *
