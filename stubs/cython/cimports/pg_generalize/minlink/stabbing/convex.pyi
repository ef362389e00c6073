from pg_generalize.minlink.stabbing.convex import *
