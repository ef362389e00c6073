from pg_generalize.minlink.coverage.assembly import *
