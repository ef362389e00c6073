from pg_generalize.partition.cut_sets import *

NO_CUTS: int
