from pg_generalize.minlink.sided.obstacles import *
