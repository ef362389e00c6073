"""Trigonometry in degrees, good to a few units in the last place.

It uses only what IEEE 754 rounds exactly. The C library's last bit differs between machines.
"""

from typing import Final

import cython
from cython.cimports.libc.math import fabs, floor, sqrt

RADIANS: Final = 0.017453292519943295
DEGREES: Final = 57.29577951308232


@cython.cfunc
@cython.exceptval(check=False)
def sin_cos(degrees: float) -> tuple[cython.double, cython.double]:
    """Exact at multiples of 90, and the same for angles 360 apart."""
    quarters = floor(degrees / 90 + 0.5)
    x = (degrees - 90 * quarters) * RADIANS
    z = x * x
    # Taylor's series, which at 45° have converged by these terms.
    odd = -1 / 39916800.0 + z * (1 / 6227020800.0 + z * (-1 / 1307674368e3 + z / 355687428096e3))
    odd = -1 / 6.0 + z * (1 / 120.0 + z * (-1 / 5040.0 + z * (1 / 362880.0 + z * odd)))
    even = -1 / 3628800.0 + z * (1 / 479001600.0 + z * (-1 / 87178291200.0 + z / 20922789888e3))
    even = -0.5 + z * (1 / 24.0 + z * (-1 / 720.0 + z * (1 / 40320.0 + z * even)))
    sine, cosine = x + x * z * odd, 1 + z * even
    quadrant = cython.cast(cython.int, quarters) & 3
    if quadrant & 1:
        sine, cosine = cosine, -sine
    return (-sine, -cosine) if quadrant & 2 else (sine, cosine)


@cython.cfunc
@cython.exceptval(check=False)
def bearing_of(y: float, x: float) -> float:
    """As atan2, from -180 to 180."""
    low, high = min(fabs(x), fabs(y)), max(fabs(x), fabs(y))
    if high == 0:
        return 0
    t = low / high
    scale = DEGREES
    while t > 0.2:  # Halves the angle.
        t /= 1 + sqrt(1 + t * t)
        scale *= 2
    z = t * t
    series = 1 / 15.0 - z * (1 / 17.0 - z * (1 / 19.0 - z * (1 / 21.0 - z / 23.0)))
    series = 1 / 7.0 - z * (1 / 9.0 - z * (1 / 11.0 - z * (1 / 13.0 - z * series)))
    angle = scale * (t - t * z * (1 / 3.0 - z * (0.2 - z * series)))
    if fabs(y) > fabs(x):
        angle = 90 - angle
    if x < 0:
        angle = 180 - angle
    return -angle if y < 0 else angle
