from pg_generalize.minlink.routing.meeting import *
