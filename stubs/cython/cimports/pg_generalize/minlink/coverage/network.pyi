from pg_generalize.minlink.coverage.network import *
