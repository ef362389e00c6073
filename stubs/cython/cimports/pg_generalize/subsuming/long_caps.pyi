from pg_generalize.subsuming.long_caps import *
