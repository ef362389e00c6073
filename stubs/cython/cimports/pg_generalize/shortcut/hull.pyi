from pg_generalize.shortcut.hull import *

AUTO: int
EXACT: int
DELAUNAY: int
