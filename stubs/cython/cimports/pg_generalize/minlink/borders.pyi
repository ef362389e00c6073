from pg_generalize.minlink.borders import *
