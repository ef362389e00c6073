from pg_generalize.subsuming.tangents import *
