from pg_generalize.minlink.sided.sight import *
