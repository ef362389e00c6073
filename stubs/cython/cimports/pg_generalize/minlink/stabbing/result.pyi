from pg_generalize.minlink.stabbing.result import *
