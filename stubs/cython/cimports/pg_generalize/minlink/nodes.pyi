from pg_generalize.minlink.nodes import *
