"""Rounded arithmetic on local coordinates, which are at most 1."""

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.geometry.plane import norm, side_of, where_positive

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
def where_left_of(
    low: float,
    high: float,
    px: float,
    py: float,
    qx: float,
    qy: float,
    ax: float,
    ay: float,
    bx: float,
    by: float,
) -> tuple[cython.double, cython.double]:
    """The part of a span from a to b that is left of the line from p to q, with leeway."""
    margin: float = edge_margin(px, py, qx, qy)
    return where_positive(
        low,
        high,
        margin + side_of(qx, qy, ax, ay, px, py),
        margin + side_of(qx, qy, bx, by, px, py),
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def edge_margin(px: float, py: float, qx: float, qy: float) -> float:
    """The leeway as a distance from an edge, or else it would reach far beyond a tiny triangle."""
    return leeway() * (fabs(qx - px) + fabs(qy - py))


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
