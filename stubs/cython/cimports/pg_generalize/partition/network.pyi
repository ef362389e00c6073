from pg_generalize.partition.network import *
