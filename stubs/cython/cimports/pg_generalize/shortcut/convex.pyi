from pg_generalize.shortcut.convex import *
