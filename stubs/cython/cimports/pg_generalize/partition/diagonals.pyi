from pg_generalize.partition.diagonals import *
