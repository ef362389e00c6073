from pg_generalize.geometry.ewkb import *
