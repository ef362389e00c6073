from pg_generalize.minlink.sided.shores import *
