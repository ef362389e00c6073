from pg_generalize.minlink.assembly import *
