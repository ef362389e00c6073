from pg_generalize.minlink.segments import *
