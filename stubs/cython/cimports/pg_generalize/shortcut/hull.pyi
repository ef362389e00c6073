from pg_generalize.shortcut.hull import *
