from pg_generalize.partition.candidates import *
