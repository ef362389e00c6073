from pg_generalize.core.domain import *
