from pg_generalize.minlink.sided.track import *
