from pg_generalize.minlink.simplifier import *
