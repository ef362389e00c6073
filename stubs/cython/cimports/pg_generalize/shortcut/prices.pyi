from pg_generalize.shortcut.prices import *
