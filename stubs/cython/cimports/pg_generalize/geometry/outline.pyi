from pg_generalize.geometry.outline import *
