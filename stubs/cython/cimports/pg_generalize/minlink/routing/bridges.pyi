from pg_generalize.minlink.routing.bridges import *
