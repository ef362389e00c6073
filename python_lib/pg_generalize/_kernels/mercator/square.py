"""The measures of the Web Mercator map."""

from typing import Final

import cython
from cython.cimports.libc.math import asinh, floor, tan

EARTH_RADIUS: Final = 6378137.0
HALF_SIDE: Final = 20037508.342789244
DEGREE: Final = 0.017453292519943295
LAST_LATITUDE: Final = 85.0511287798066
MERCATOR_SRID: Final = 3857
# The poles have no image, so a point that is nearer to one stands here until it is cut off.
_FARTHEST_LATITUDE: Final = 89.0


@cython.cfunc
@cython.exceptval(check=False)
def off_the_pole(lat: float) -> float:
    return max(-_FARTHEST_LATITUDE, min(_FARTHEST_LATITUDE, lat))


@cython.cfunc
@cython.exceptval(check=False)
def northing(lat: float) -> float:
    return EARTH_RADIUS * asinh(tan(off_the_pole(lat) * DEGREE))


@cython.cfunc
@cython.exceptval(check=False)
def wrapped(lon: float) -> float:
    """From -180 to 180, both of which stay as they are."""
    return lon if abs(lon) <= 180 else lon - 360 * floor(lon / 360 + 0.5)


@cython.cfunc
@cython.exceptval(check=False)
def zone_of(value: float, limit: float) -> cython.int:
    """1 above the limit, -1 below its negative, and 0 between."""
    return 1 if value > limit else -1 if value < -limit else 0
