from pg_generalize.minlink.box_tree import *

LEAF_SEGMENTS: int
ROOT: int
