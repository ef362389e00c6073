from pg_generalize.partition.tour import *
