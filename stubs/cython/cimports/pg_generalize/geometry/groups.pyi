from pg_generalize.partition.groups import *
