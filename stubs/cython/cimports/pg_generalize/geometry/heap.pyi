from pg_generalize.geometry.heap import *
