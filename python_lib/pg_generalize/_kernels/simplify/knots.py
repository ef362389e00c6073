"""Tells whether a line crosses itself within the tolerance of a place.

A track that stands still or laps a route has far too many crossings to list. So each square of a
grid remembers one near its middle, which is found when it is first needed. A knot may be missed.
That errs on the safe side: the links there are refined.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, floor, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.stretches import InputIntersections

# Lengths, as shares of the tolerance. No knot beyond _FAR from a square's middle is in reach of
# the square, and one within _NEAR is in reach of all of it.
_SIDE: Final = 0.5
_FAR: Final = 1.36
_NEAR: Final = 0.6
_MAX_CELLS: Final = 1 << 17
# A cell holds 1 + the first vertex of its line, its column and row, and the x and y of its knot.
_FIELDS: Final = 5
# The segments near a square are each compared with this many of the first.
_MAX_KEPT: Final = 48
_FIRST_BATCH: Final = 64


@cython.final
@cython.cclass
class Knots:
    _borders: Borders
    _stretches: InputIntersections
    _cells: Floats  # A hash table of squares. Those with one hash take turns in their cell.
    _nearby: IntList
    _kept: IntList  # The first segments near a square, with which the later ones are compared.
    _reach: float  # The tolerance, less rounding.
    _x: float  # The knot that was found last, or infinity.
    _y: float
    _work: Work  # Once it is spent, no more knots are found.

    def __init__(
        self, stretches: InputIntersections, tolerance: float, max_work: cython.longlong
    ) -> None:
        borders = self._borders = stretches.borders
        self._stretches = stretches
        self._reach = min(tolerance, 8 * (borders.widest_x + borders.widest_y)) - borders.rounding()
        self._cells = new_floats(_FIELDS * min(4 * borders.points.count, _MAX_CELLS))
        self._nearby = IntList()
        self._kept = IntList()
        self._work = Work(max_work)
        self._x = self._y = INFINITY

    @cython.cfunc
    def covers(self, border: cython.int, x: float, y: float) -> cython.bint:
        """Whether a knot of the border's line is in reach of the place."""
        self._look_up(border, x, y)
        dx, dy = self._x - x, self._y - y
        return dx * dx + dy * dy <= self._reach * self._reach

    @cython.cfunc
    def covered_until(
        self, border: cython.int, ax: float, ay: float, bx: float, by: float
    ) -> float:
        """How far from a, from 0 to 1, all of ab is in reach of knots."""
        length = sqrt((bx - ax) * (bx - ax) + (by - ay) * (by - ay))
        if not length > 0:
            return 0
        ray_x, ray_y = (bx - ax) / length, (by - ay) / length
        covered = 0.0
        while covered < length:
            x, y = ax + covered * ray_x, ay + covered * ray_y
            if not self.covers(border, x, y):
                break
            dx, dy = self._x - x, self._y - y
            along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
            step = along + sqrt(max(self._reach * self._reach - across * across, 0.0))
            if step < 0.01 * self._reach:
                break
            covered += step
        return min(covered / length, 1.0)

    @cython.cfunc
    def _look_up(self, border: cython.int, x: float, y: float) -> cython.void:
        poll()
        self._work.add(2)
        if self._work.is_over():
            self._x = self._y = INFINITY
            return
        cells, side = self._cells, _SIDE * self._reach
        line = self._borders.line_first.items[border] + 1
        column, row = floor(x / side), floor(y / side)
        key: cython.ulonglong = cython.cast(cython.longlong, column)
        key = (key * 40_503 + cython.cast(cython.longlong, row)) * 1_000_003 + line
        at: cython.int = _FIELDS * (key % (len(cells) // _FIELDS))
        if cells[at] != line or cells[at + 1] != column or cells[at + 2] != row:
            self._find_nearest(border, (column + 0.5) * side, (row + 0.5) * side)
            cells[at], cells[at + 1], cells[at + 2] = line, column, row
            cells[at + 3], cells[at + 4] = self._x, self._y
        self._x, self._y = cells[at + 3], cells[at + 4]

    @cython.cfunc
    def _find_nearest(self, border: cython.int, x: float, y: float) -> cython.void:
        """Or one that is near enough. The discs shrink, since a wide one finds a knot soonest."""
        self._x = self._y = INFINITY
        radius = _FAR * self._reach
        while self._find(border, x, y, radius):
            distance = sqrt((self._x - x) * (self._x - x) + (self._y - y) * (self._y - y))
            if distance <= _NEAR * self._reach:
                return
            radius = 0.8 * distance

    @cython.cfunc
    def _find(self, border: cython.int, x: float, y: float, radius: float) -> cython.bint:
        """Takes the line in growing batches, so that a tangle costs only its first few segments."""
        stretches, nearby, kept = self._stretches, self._nearby, self._kept
        points, tree = self._borders.points, stretches.tree
        first = self._borders.line_first.items[border]
        last = self._borders.line_last.items[border]
        batch = _FIRST_BATCH
        kept.size = 0
        while first < last and self._work.left() > 0:
            end = min(first + batch, last)
            nearby.size = 0
            steps = tree.add_near(
                first, end, x - radius, y - radius, x + radius, y + radius, nearby
            )
            self._work.add(steps)
            for rank in range(nearby.size):
                poll()
                segment = nearby.items[rank]
                if points.squared_gap(segment, segment + 1, x, y) > radius * radius:
                    continue
                self._work.add(kept.size)
                for earlier in range(kept.size):
                    if stretches.segments_meet(segment, kept.items[earlier], x, y, radius):
                        self._x, self._y = stretches.meeting_x, stretches.meeting_y
                        return True
                if kept.size < _MAX_KEPT:
                    kept.push(segment)
            first, batch = end, 2 * batch
        return False
