"""What one pass adds to the pieces, and the frame in which a join is drawn."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.points import Points

# No neck is made narrower than this part of the gap, unless the walls at it are short.
NARROWEST_NECK: Final = 0.3


@cython.final
@cython.no_gc
@cython.cclass
class Joins:
    """Alley i has the sides 2i and 2i + 1. A side is a range of t on a wall."""

    side_walls: IntList
    side_ranges: Points  # From x to y.
    link_corners: Points  # Four for each link, counter-clockwise.
    link_walls: IntList  # For each link, a wall that it covers some of.
    _last_side: Ints  # For each wall, plus 1.
    _earlier_sides: IntList  # For each side, the one before it on its wall.

    def __init__(self, points: Points) -> None:
        self.side_walls, self.side_ranges = IntList(), Points(16, 0)
        self.link_corners, self.link_walls = Points(16, points.extra_count), IntList()
        self._last_side, self._earlier_sides = new_ints(points.count), IntList()

    @cython.cfunc
    def add_side(self, wall: cython.int, start: float, end: float) -> cython.void:
        self.side_ranges.add(start, end)
        self._earlier_sides.push(self.last_side(wall))
        self._last_side[wall] = self.side_walls.push(wall) + 1

    @cython.cfunc
    @cython.inline
    def last_side(self, wall: cython.int) -> cython.int:
        return self._last_side[wall] + NONE

    @cython.cfunc
    @cython.inline
    def side_before(self, side: cython.int) -> cython.int:
        return self._earlier_sides.items[side]


@cython.final
@cython.no_gc
@cython.cclass
class WallFrame:
    """u runs along the unit vector (dx, dy) from the origin (x, y), and v to its left."""

    x: float
    y: float
    dx: float
    dy: float

    @cython.cfunc
    def follow(self, points: Points, wall: cython.int) -> float:
        """Starts where the wall does. Returns its length, which is 0 if its square underflows."""
        self.x, self.y = points.x[wall], points.y[wall]
        dx, dy = points.x[wall + 1] - self.x, points.y[wall + 1] - self.y
        length = norm(dx, dy)
        self.dx = dx / length if length > 0 else 1.0
        self.dy = dy / length if length > 0 else 0.0
        return length

    @cython.cfunc
    @cython.inline
    def local(self, points: Points, point: cython.int) -> tuple[cython.double, cython.double]:
        x, y = points.x[point] - self.x, points.y[point] - self.y
        return x * self.dx + y * self.dy, y * self.dx - x * self.dy

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def place(self, u: float, v: float) -> tuple[cython.double, cython.double]:
        return self.x + (u * self.dx - v * self.dy), self.y + (u * self.dy + v * self.dx)
