from pg_generalize.minlink.routing.walker import *
