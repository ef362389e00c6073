from pg_generalize.core.sites import *
