from pg_generalize.minlink.paths import *
