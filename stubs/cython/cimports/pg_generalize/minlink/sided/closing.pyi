from pg_generalize.minlink.sided.closing import *
