from pg_generalize.minlink.stabbing.spans import *
