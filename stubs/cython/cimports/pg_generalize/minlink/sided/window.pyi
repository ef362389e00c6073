from pg_generalize.minlink.sided.window import *
