from pg_generalize.shortcut.fronts import *
