from pg_generalize.subsuming.short_caps import *
