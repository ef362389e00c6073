from pg_generalize.core.growth import *
