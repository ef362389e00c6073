from pg_generalize.minlink.stabbing.objects import *
