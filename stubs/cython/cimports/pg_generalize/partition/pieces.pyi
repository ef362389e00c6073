from pg_generalize.partition.pieces import *
