from pg_generalize.core.rules import *
