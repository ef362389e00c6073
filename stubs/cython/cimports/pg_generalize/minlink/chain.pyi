from pg_generalize.minlink.chain import *
