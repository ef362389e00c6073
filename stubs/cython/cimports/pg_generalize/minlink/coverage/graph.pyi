from pg_generalize.minlink.coverage.graph import *
