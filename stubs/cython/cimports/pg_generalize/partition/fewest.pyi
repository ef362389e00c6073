from pg_generalize.partition.fewest import *
