from pg_generalize.subsuming.edge_tree import *
