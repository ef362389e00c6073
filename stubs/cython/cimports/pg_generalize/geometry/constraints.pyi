from pg_generalize.geometry.constraints import *
