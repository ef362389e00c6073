from pg_generalize.minlink.stabbing.pairs import *
