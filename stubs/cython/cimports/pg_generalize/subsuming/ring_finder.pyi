from pg_generalize.subsuming.ring_finder import *
