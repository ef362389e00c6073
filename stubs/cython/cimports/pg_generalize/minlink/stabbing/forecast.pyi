from pg_generalize.minlink.stabbing.forecast import *
