DBL_EPSILON: float
DBL_MIN: float
LDBL_EPSILON: float
