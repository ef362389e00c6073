from pg_generalize.minlink.coverage.tidying import *
