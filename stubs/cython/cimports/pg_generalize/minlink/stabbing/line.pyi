from pg_generalize.minlink.stabbing.line import *
