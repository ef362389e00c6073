"""Pairs of doubles at or near the point where two lines meet."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import floor

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.points import Points

# Beyond every coordinate that is accepted.
_FAR: Final = 1e101


@cython.final
@cython.no_gc
@cython.cclass
class LineIntersector:
    """The lines from a to b and from c to d. Methods append a point and return it, or NONE."""

    _points: Points
    _a: cython.int
    _b: cython.int
    _c: cython.int
    _d: cython.int

    def __init__(self, points: Points) -> None:
        self._points = points

    @cython.cfunc
    def set_lines(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> cython.void:
        self._a, self._b, self._c, self._d = a, b, c, d

    @cython.cfunc
    def beside(self, first_offset: float, second_offset: float) -> cython.int:
        """The point at these distances to the left of the two lines, rounded."""
        points = self._points
        x: cython.longdouble = points.x[self._b]
        y: cython.longdouble = points.y[self._b]
        cx: cython.longdouble = points.x[self._c]
        cy: cython.longdouble = points.y[self._c]
        ux, uy = x - points.x[self._a], y - points.y[self._a]
        vx, vy = points.x[self._d] - cx, points.y[self._d] - cy
        cross = ux * vy - uy * vx
        if cross == 0:
            return NONE
        first: cython.longdouble = first_offset * points.distance(self._a, self._b)
        second: cython.longdouble = second_offset * points.distance(self._c, self._d)
        second += vx * (cy - y) - vy * (cx - x)
        # Dividing last gives the exact point on a grid, if there is one.
        return self._add(
            x + (first * vx - second * ux) / cross, y + (first * vy - second * uy) / cross
        )

    @cython.cfunc
    def exact(self) -> cython.int:
        point = self.beside(0, 0)
        if (
            point == NONE
            or self._points.turn(self._a, self._b, point) != 0
            or self._points.turn(self._c, self._d, point) != 0
        ):
            return NONE
        return point

    @cython.cfunc
    def on_line(
        self,
        start: cython.int,
        end: cython.int,
        near: cython.int,
        forward: cython.bint,
        bits: cython.int,
    ) -> cython.int:
        """A point exactly on the line from `start` to `end`, just after or before `near`.

        Its parameter t has at most so many `bits` after the binary point.
        """
        points = self._points
        x, y = points.x[start], points.y[start]
        dx, dy = points.x[end] - x, points.y[end] - y
        t = ((points.x[near] - x) * dx + (points.y[near] - y) * dy) / (dx * dx + dy * dy)
        parts: float = 2.0**bits
        while parts >= 1:
            rounded = (floor(t * parts) + (2 if forward else -1)) / parts
            point = self._add(x + rounded * dx, y + rounded * dy)
            # Rounding may slide a point along a diagonal, so its place is checked too.
            if point != NONE and points.turn(start, end, point) == 0:
                ahead = (points.x[point] - points.x[near]) * dx
                ahead += (points.y[point] - points.y[near]) * dy
                if ahead > 0 if forward else ahead < 0:
                    return point
            parts /= 16
        return NONE

    @cython.cfunc
    def is_on_grid(self, start: cython.int, end: cython.int) -> cython.bint:
        """Whether doubles lie densely on the line through two points."""
        points = self._points
        t = 1398101 / 2.0**20  # About 4/3, with twenty busy bits.
        point = self._add(
            points.x[start] + t * (points.x[end] - points.x[start]),
            points.y[start] + t * (points.y[end] - points.y[start]),
        )
        return point != NONE and points.turn(start, end, point) == 0

    @cython.cfunc
    def ulp_at(self, point: cython.int) -> float:
        return DBL_EPSILON * max(abs(self._points.x[point]), abs(self._points.y[point]))

    @cython.cfunc
    def _add(self, x: float, y: float) -> cython.int:
        return self._points.add(x, y) if abs(x) < _FAR and abs(y) < _FAR else NONE
