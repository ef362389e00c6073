"""Rounded arithmetic on local coordinates, which are at most 1."""

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.plane import norm, where_positive

# A span is a range of the parameter t along a segment. It is empty if low > high.


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def where_either_positive(
    low: float, high: float, at_start: float, at_end: float, other_start: float, other_end: float
) -> tuple[cython.double, cython.double]:
    first_low: float
    first_high: float
    first_low, first_high = where_positive(low, high, at_start, at_end)
    low, high = where_positive(low, high, other_start, other_end)
    return min(low, first_low), max(high, first_high)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def leeway() -> float:
    """Far more than rounding takes from `side_of`. Every test that rules something out adds it."""
    return 1e-13


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def where_in_disc(
    ax: float, ay: float, bx: float, by: float, x: float, y: float, radius: float
) -> tuple[cython.double, cython.double]:
    """The span of the segment within `radius` of (x, y)."""
    length: float = norm(bx - ax, by - ay)
    foot: float
    offset: float
    half: float
    radius += leeway()
    if length == 0:
        if norm(ax - x, ay - y) > radius:
            return 2, -1
        return 0, 1
    foot = ((x - ax) * (bx - ax) + (y - ay) * (by - ay)) / length
    offset = ((x - ax) * (by - ay) - (y - ay) * (bx - ax)) / length
    if not -radius <= offset <= radius:
        return 2, -1
    half = sqrt((radius - offset) * (radius + offset))
    if foot + half < 0 or foot - half > length:
        return 2, -1
    return max((foot - half) / length, 0.0), min((foot + half) / length, 1.0)
