from pg_generalize.minlink.stabbing.frontier import *
