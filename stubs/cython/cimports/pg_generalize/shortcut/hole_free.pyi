from pg_generalize.shortcut.hole_free import *
