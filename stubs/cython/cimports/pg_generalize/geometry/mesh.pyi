from pg_generalize.geometry.mesh import *
