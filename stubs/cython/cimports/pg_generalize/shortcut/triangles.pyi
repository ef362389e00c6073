from pg_generalize.shortcut.triangles import *

NOTHING: int
EDGES: int
BENDS: int
