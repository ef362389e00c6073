from pg_generalize.shortcut.ears import *
