from pg_generalize.shortcut.given import *
