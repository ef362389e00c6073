from pg_generalize.subsuming.boundary import *
