from pg_generalize.subsuming.contest import *
