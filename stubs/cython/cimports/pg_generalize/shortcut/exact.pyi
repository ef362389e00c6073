from pg_generalize.shortcut.exact import *
