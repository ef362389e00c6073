from pg_generalize.minlink.stretches import *
