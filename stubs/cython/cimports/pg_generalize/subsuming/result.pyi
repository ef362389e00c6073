from pg_generalize.subsuming.result import *
