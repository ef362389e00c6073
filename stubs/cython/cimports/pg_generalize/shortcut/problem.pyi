from pg_generalize.shortcut.problem import *

AUTO: int
EXACT: int
DELAUNAY: int
