from pg_generalize.geometry.interrupts import *
