from pg_generalize.shortcut.terrain import *
