from pg_generalize.minlink.rays import *
