from pg_generalize.shortcut.network import *
