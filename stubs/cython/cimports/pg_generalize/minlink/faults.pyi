from pg_generalize.minlink.faults import *
