from pg_generalize.subsuming.solver import *
