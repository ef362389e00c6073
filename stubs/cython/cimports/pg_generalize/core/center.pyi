from pg_generalize.core.center import *
