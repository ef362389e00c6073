from pg_generalize.core.shape import *
