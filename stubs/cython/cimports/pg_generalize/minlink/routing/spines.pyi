from pg_generalize.minlink.routing.spines import *
