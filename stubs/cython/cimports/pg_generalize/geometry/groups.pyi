from pg_generalize.geometry.groups import *
