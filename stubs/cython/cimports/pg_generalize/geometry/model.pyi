from pg_generalize.geometry.model import *

POINT: int
LINE_STRING: int
POLYGON: int
MULTI_POINT: int
MULTI_LINE_STRING: int
MULTI_POLYGON: int
COLLECTION: int
CIRCULAR_STRING: int
MULTI_SURFACE: int
TRIANGLE: int
