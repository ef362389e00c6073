from pg_generalize.partition.measure import *
