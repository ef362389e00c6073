from pg_generalize.partition.pruning import *
