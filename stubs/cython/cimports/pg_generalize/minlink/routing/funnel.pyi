from pg_generalize.minlink.routing.funnel import *
