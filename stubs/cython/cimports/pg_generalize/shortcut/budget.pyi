from pg_generalize.shortcut.budget import *
