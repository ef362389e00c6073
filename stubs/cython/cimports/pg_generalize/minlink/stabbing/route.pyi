from pg_generalize.minlink.stabbing.route import *
