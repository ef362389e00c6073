from pg_generalize.partition.fronts import *
