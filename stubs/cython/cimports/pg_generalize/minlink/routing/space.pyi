from pg_generalize.minlink.routing.space import *
