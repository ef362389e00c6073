from pg_generalize.shortcut.spans import *

OPEN: int
FILLED: int
