from pg_generalize.minlink.fitting import *
