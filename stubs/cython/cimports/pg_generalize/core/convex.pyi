from pg_generalize.core.convex import *
