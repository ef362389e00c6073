from pg_generalize.geometry.predicates import *
