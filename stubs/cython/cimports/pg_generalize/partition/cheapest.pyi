from pg_generalize.partition.cheapest import *
