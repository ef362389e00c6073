from pg_generalize.minlink.stabbing.beam import *
