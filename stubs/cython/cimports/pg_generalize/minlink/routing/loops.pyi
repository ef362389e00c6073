from pg_generalize.minlink.routing.loops import *
