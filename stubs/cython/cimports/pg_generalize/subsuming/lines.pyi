from pg_generalize.subsuming.lines import *
