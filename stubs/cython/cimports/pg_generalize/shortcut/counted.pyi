from pg_generalize.shortcut.counted import *
