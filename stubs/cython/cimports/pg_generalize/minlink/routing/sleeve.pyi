from pg_generalize.minlink.routing.sleeve import *
