from pg_generalize.minlink.stabbing.lines import *
