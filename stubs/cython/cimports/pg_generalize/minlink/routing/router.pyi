from pg_generalize.minlink.routing.router import *
