from pg_generalize.subsuming.reader import *
