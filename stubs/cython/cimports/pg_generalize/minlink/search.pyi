from pg_generalize.minlink.search import *
