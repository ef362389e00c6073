from pg_generalize.minlink.coverage.overlaps import *
