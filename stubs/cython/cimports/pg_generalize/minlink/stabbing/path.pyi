from pg_generalize.minlink.stabbing.path import *
