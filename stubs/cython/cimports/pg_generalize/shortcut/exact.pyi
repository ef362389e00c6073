from pg_generalize.shortcut.exact import *

NO_HOLES: int
OWN_HOLES: int
ANY_HOLES: int
