from pg_generalize.minlink.routing.lines import *
