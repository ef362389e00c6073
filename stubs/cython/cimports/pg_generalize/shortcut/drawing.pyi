from pg_generalize.shortcut.drawing import *
