from pg_generalize.minlink.sided.lines import *
