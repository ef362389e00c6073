from pg_generalize.shortcut.candidates import *

DAM: int
LAKE_EDGE: int
