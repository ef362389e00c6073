from pg_generalize.minlink.sided.simplifier import *
