from pg_generalize.shortcut.span_table import *
