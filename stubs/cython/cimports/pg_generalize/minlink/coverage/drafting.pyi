from pg_generalize.minlink.coverage.drafting import *
