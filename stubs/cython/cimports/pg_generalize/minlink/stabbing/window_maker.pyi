from pg_generalize.minlink.stabbing.window_maker import *
