from pg_generalize.shortcut.spanning_tree import *
