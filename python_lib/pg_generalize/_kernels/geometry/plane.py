"""Rounded arithmetic on coordinates. The parameter t runs along a segment from 0 to 1."""

import cython
from cython.cimports.libc.math import sqrt


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def norm(x: float, y: float) -> float:
    return sqrt(x * x + y * y)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def side_of(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> float:
    """Positive on the left of the line from a to b. For an exact sign, use `orientation`."""
    return (ax - x) * (by - y) - (ay - y) * (bx - x)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def lerp(start: float, end: float, t: float) -> float:
    """Exact at both ends, constant if they are equal, and monotonic in t.

    It stays between them with no clamp: below 1, t takes more off the difference than rounding
    can have added to it.
    """
    return start if t == 0 else end if t == 1 else start + t * (end - start)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def inverse_lerp(low: float, high: float, value: float) -> float:
    """How far `value` is from `low` to `high`, kept between 0 and 1."""
    return 0 if value <= low else 1 if value >= high else (value - low) / (high - low)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def nearest_t(x: float, y: float, dx: float, dy: float) -> float:
    """Where the segment from the origin to (dx, dy) is nearest to (x, y)."""
    return inverse_lerp(0, dx * dx + dy * dy, x * dx + y * dy)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def squared_gap(x: float, y: float, dx: float, dy: float) -> float:
    """From (x, y) to the same segment."""
    t: float = nearest_t(x, y, dx, dy)
    return (x - t * dx) * (x - t * dx) + (y - t * dy) * (y - t * dy)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def segment_distance(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> float:
    t: float = nearest_t(x - ax, y - ay, bx - ax, by - ay)
    return norm(lerp(ax, bx, t) - x, lerp(ay, by, t) - y)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def where_positive(
    low: float, high: float, at_start: float, at_end: float
) -> tuple[cython.double, cython.double]:
    """The part of a range of t where a linear function is not negative. Empty if low > high."""
    if at_start < 0:
        if at_end < 0:
            return 2, -1
        low = max(low, at_start / (at_start - at_end))
    elif at_end < 0:
        high = min(high, at_start / (at_start - at_end))
    if low > high:
        return 2, -1
    return low, high
