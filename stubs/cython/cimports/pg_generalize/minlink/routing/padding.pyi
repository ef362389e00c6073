from pg_generalize.minlink.routing.padding import *
