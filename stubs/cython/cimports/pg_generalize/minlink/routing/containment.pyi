from pg_generalize.minlink.routing.containment import *
