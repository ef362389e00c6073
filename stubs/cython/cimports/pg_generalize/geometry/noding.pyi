from pg_generalize.geometry.noding import *
