from pg_generalize.partition.sweep import *
