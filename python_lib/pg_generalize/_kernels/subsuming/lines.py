"""Directed lines through two points of a table: how they turn, and where they meet."""

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import fma, hypot

from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation

# Doubles are too sparse to put a point into the tip of a sharper corner, in radians.
_SHARPEST: Final = 1e-13
# Below this sine, a crossing computed in doubles needs exact differences to keep its digits.
_WELL_CONDITIONED: Final = 1e-4
_NUDGES: Final = 64


@cython.cfunc
def cross(points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> float:
    """(b - a) × (d - c). Only the differences lose digits."""
    ux, uy = points.x[b] - points.x[a], points.y[b] - points.y[a]
    return cross_of(ux, uy, points.x[d] - points.x[c], points.y[d] - points.y[c])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def cross_of(ux: float, uy: float, vx: float, vy: float) -> float:
    return fma(ux, vy, -(uy * vx)) - fma(uy, vx, -(uy * vx))


@cython.cfunc
@cython.inline
def dot(points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> float:
    ux, uy = points.x[b] - points.x[a], points.y[b] - points.y[a]
    return ux * (points.x[d] - points.x[c]) + uy * (points.y[d] - points.y[c])


@cython.cfunc
@cython.exceptval(check=False)
def _is_exact_difference(a: float, b: float) -> cython.bint:
    return a - (a - b) == b and (a - b) + b == a


@cython.cfunc
@cython.exceptval(check=False)
def _is_exact_step(ax: float, ay: float, bx: float, by: float) -> cython.bint:
    return _is_exact_difference(bx, ax) and _is_exact_difference(by, ay)


@cython.cfunc
def direction_turn(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.int:
    """The exact sign of `cross`: 1 if the direction c to d points left of a to b."""
    ax, ay, bx, by = points.x[a], points.y[a], points.x[b], points.y[b]
    cx, cy, dx, dy = points.x[c], points.y[c], points.x[d], points.y[d]
    left = (bx - ax) * (dy - cy)
    right = (by - ay) * (dx - cx)
    if abs(left - right) > 2 * DBL_EPSILON * (abs(left) + abs(right)) + 1e-300:
        return 1 if left > right else -1
    if _is_exact_step(ax, ay, bx, by) and _is_exact_step(cx, cy, dx, dy):
        return orientation(bx - ax, by - ay, dx - cx, dy - cy, 0, 0)
    # A quadrilateral's area is half the cross product of its diagonals.
    return rational.area_sign([ax, cx, bx, dx], [ay, cy, by, dy])


@cython.cfunc
def distance_to_segment(points: Points, point: cython.int, a: cython.int, b: cython.int) -> float:
    dx, dy = points.x[b] - points.x[a], points.y[b] - points.y[a]
    px, py = points.x[point] - points.x[a], points.y[point] - points.y[a]
    along = px * dx + py * dy
    if along <= 0:
        return hypot(px, py)
    if along >= dx * dx + dy * dy:
        return hypot(points.x[point] - points.x[b], points.y[point] - points.y[b])
    return abs(cross(points, a, b, a, point)) / hypot(dx, dy)


@cython.cfunc
def add_corner(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.int:
    """Appends the place where the line a to b turns left onto the line c to d.

    It is rounded outward, so that it lies left of neither line. NONE if there is no such double.
    """
    ax, ay, bx, by = points.x[a], points.y[a], points.x[b], points.y[b]
    cx, cy, dx, dy = points.x[c], points.y[c], points.x[d], points.y[d]
    in_length, out_length = hypot(bx - ax, by - ay), hypot(dx - cx, dy - cy)
    in_x, in_y = (bx - ax) / in_length, (by - ay) / in_length
    out_x, out_y = (dx - cx) / out_length, (dy - cy) / out_length
    sine = in_x * out_y - in_y * out_x
    is_sharp: cython.bint = in_x * out_x + in_y * out_y < 0
    if is_sharp and sine < _SHARPEST:
        return NONE

    x: float
    y: float
    keeps_digits: cython.bint = sine > _WELL_CONDITIONED or (
        _is_exact_step(ax, ay, bx, by)
        and _is_exact_step(cx, cy, dx, dy)
        and (is_sharp or _is_exact_step(bx, by, cx, cy))
    )
    if keeps_digits and min(in_length, out_length) > 1e-80:
        part, whole = cross(points, b, c, c, d), cross(points, a, b, c, d)
        x = cx if cx == dx else bx + part * (bx - ax) / whole
        y = cy if cy == dy else by + part * (by - ay) / whole
    else:
        try:
            x, y = rational.line_crossing([ax, bx, cx, dx], [ay, by, cy, dy])
        except OverflowError:
            return NONE

    # Two ways to get the outward bisector. Each cancels where the other does not.
    away_x = in_x - out_x if is_sharp else in_y + out_y
    away_y = in_y - out_y if is_sharp else -in_x - out_x
    unit: float = max(0.25 * DBL_EPSILON * max(abs(x), abs(y)), 5e-324)
    unit = max(unit, 0.0625 * DBL_EPSILON * max(abs(x - bx), abs(y - by)))
    step = 0.0
    for _ in range(_NUDGES):
        at_x, at_y = x + step * away_x, y + step * away_y
        if not abs(at_x) + abs(at_y) < 1e150:
            break
        if (
            orientation(ax, ay, bx, by, at_x, at_y) <= 0
            and orientation(cx, cy, dx, dy, at_x, at_y) <= 0
        ):
            return points.add(at_x + 0.0, at_y + 0.0)  # Adding zero turns -0 into 0.
        step = max(2 * step, unit)
    return NONE
