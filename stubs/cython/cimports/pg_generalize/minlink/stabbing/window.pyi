from pg_generalize.minlink.stabbing.window import *
