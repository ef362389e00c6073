from pg_generalize.minlink.stabbing.sieve import *
