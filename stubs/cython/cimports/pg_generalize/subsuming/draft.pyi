from pg_generalize.subsuming.draft import *
