from pg_generalize.minlink.routing.merging import *
