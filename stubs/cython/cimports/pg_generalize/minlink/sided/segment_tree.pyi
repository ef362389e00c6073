from pg_generalize.minlink.sided.segment_tree import *
