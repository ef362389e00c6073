"""Tests on segments that are given by their coordinates. They are exact unless they say not."""

import cython

from pg_generalize._kernels.geometry.plane import nearest_t
from pg_generalize._kernels.geometry.predicates import orientation


@cython.cfunc
def ray_crossing(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> cython.int:
    """1 if the segment crosses the ray east from (x, y) upwards, and -1 if downwards.

    Ties fall as for a point a hair to the north-east, so sums round closed loops are exact.
    """
    if ay <= y < by:
        return 1 if orientation(ax, ay, bx, by, x, y) > 0 else 0
    if by <= y < ay:
        return -1 if orientation(ax, ay, bx, by, x, y) < 0 else 0
    return 0


@cython.cfunc
def is_on_segment(ax: float, ay: float, bx: float, by: float, x: float, y: float) -> cython.bint:
    return (
        min(ax, bx) <= x <= max(ax, bx)
        and min(ay, by) <= y <= max(ay, by)
        and orientation(ax, ay, bx, by, x, y) == 0
    )


@cython.cfunc
def meet(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> cython.bint:
    """Whether the closed segments ab and cd share a point."""
    return (
        max(ax, bx) >= min(cx, dx)
        and max(cx, dx) >= min(ax, bx)
        and max(ay, by) >= min(cy, dy)
        and max(cy, dy) >= min(ay, by)
        and orientation(ax, ay, bx, by, cx, cy) * orientation(ax, ay, bx, by, dx, dy) <= 0
        and orientation(cx, cy, dx, dy, ax, ay) * orientation(cx, cy, dx, dy, bx, by) <= 0
    )


@cython.cfunc
def overlap_from(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> cython.bint:
    """Whether ab and cd share more than a, which is an end of both."""
    if ax == dx and ay == dy:
        dx, dy = cx, cy
    return is_on_segment(ax, ay, bx, by, dx, dy) or is_on_segment(ax, ay, dx, dy, bx, by)


@cython.cfunc
def turns_less(x: float, y: float, ax: float, ay: float, bx: float, by: float) -> cython.bint:
    """Whether, seen from (x, y), a is at a smaller angle counter-clockwise from east than b."""
    a_is_upper: cython.bint = ay > y or (ay == y and ax > x)
    b_is_upper: cython.bint = by > y or (by == y and bx > x)
    if a_is_upper != b_is_upper:
        return a_is_upper
    return orientation(x, y, ax, ay, bx, by) > 0


@cython.cfunc
@cython.exceptval(check=False)
def crossing_t(
    ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float
) -> float:
    """How far along ab it meets cd, from 0 to 1 and rounded. The two must meet."""
    denominator = (bx - ax) * (dy - cy) - (by - ay) * (dx - cx)
    if denominator == 0:
        return nearest_t(cx - ax, cy - ay, bx - ax, by - ay)
    return max(0.0, min(((cx - ax) * (dy - cy) - (cy - ay) * (dx - cx)) / denominator, 1.0))
