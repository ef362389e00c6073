from pg_generalize.geometry.region import *
