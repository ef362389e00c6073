from pg_generalize.minlink.wedge import *
