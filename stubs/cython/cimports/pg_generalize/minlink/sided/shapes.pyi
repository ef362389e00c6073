from pg_generalize.minlink.sided.shapes import *

BOTH: int
OUTER: int
INNER: int
LEFT: int
RIGHT: int
