from pg_generalize.minlink.routing.crossings import *
