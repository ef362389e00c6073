from pg_generalize.minlink.layout import *
