from pg_generalize.shortcut.min_cut import *
