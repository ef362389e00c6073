from pg_generalize.minlink.stabbing.stretches import *
