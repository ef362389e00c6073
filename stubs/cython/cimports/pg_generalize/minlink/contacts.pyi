from pg_generalize.minlink.contacts import *
