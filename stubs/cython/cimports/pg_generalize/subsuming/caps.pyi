from pg_generalize.subsuming.caps import *
