from pg_generalize.minlink.sided.areas import *
