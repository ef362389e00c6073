from pg_generalize.minlink.coverage.members import *
