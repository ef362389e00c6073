from pg_generalize.shortcut.pocket import *
