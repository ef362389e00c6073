from pg_generalize.core.solver import *
