from pg_generalize.minlink.tube import *
