from pg_generalize.minlink.routing.obstacles import *
