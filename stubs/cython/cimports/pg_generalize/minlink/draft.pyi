from pg_generalize.minlink.draft import *
