from pg_generalize.geometry.segment_index import *
