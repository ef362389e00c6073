from pg_generalize.subsuming.clearance import *
