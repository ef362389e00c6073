from pg_generalize.minlink.routing.enclosure import *
