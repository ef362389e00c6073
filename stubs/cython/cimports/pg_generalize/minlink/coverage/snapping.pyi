from pg_generalize.minlink.coverage.snapping import *
