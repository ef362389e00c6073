from pg_generalize.core.search import *

FOUND: int
REFUTED: int
UNDECIDED: int
OPEN: int
