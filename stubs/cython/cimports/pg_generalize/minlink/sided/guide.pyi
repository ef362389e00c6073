from pg_generalize.minlink.sided.guide import *
