from pg_generalize.minlink.stabbing.scene import *
