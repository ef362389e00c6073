from pg_generalize.minlink.lower_bound import *
