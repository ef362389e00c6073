from pg_generalize.geometry.linework import *
