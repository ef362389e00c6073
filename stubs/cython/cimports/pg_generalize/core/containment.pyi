from pg_generalize.core.containment import *
