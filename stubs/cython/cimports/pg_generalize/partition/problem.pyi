from pg_generalize.partition.problem import *

SIZE: int
LENGTH: int
WEIGHT: int
