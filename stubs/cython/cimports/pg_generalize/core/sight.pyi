from pg_generalize.core.sight import *
