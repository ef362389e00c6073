from pg_generalize.minlink.sided.search import *
