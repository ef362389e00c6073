from pg_generalize.shortcut.mesh_walks import *
