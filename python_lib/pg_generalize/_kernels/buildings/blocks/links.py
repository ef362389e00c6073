"""Joins two pieces that are close without facing each other, as from corner to corner.

A link is a rectangle along the longest wall nearby. It holds the two nearest points with a thin
rim, so it overlaps both pieces for certain. Two of its sides are moved out, to make a wing that
leaves one building and turns into the other.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, ldexp

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.joins import Joins, WallFrame
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import MAX_COORDINATE
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.geometry.plane import lerp, norm, where_positive
from pg_generalize._kernels.geometry.points import Points, bounding_box

# The wing's width as a part of the gap. Among barriers half of that is tried too.
_WIDTH: Final = 0.5
_WIDTHS_TRIED: Final = 2
# The rim, as a part of the longest wall or the width, and at least in roundings.
_RIM: Final = 1 / 64
_LEAST_RIM: Final = 32
_MOST_WALLS: Final = 32  # That are looked at, each way from a nearest point.


@cython.final
@cython.no_gc
@cython.cclass
class LinkFinder:
    _layout: PieceLayout
    _points: Points
    _joins: Joins
    _barriers: Barriers | None
    _gap: float
    _x_limit: float
    _y_limit: float
    _nearest: Points  # The point on each of the two walls.
    _near_walls: IntList  # Those of the first piece, then those of the second.
    _first_count: cython.int
    _frame: WallFrame
    _rim: float
    _end_rim: float  # Along the frame.
    _west: float  # The rectangle, in the frame.
    _south: float
    _east: float
    _north: float
    _corners: Points

    def __init__(
        self, layout: PieceLayout, joins: Joins, barriers: Barriers | None, gap: float
    ) -> None:
        self._layout, self._points, self._joins = layout, layout.points, joins
        self._barriers, self._gap = barriers, gap
        west, south, east, north = bounding_box(layout.points, 0, layout.points.count)
        x_limit, y_limit = coordinate_limits(max(-west, east), max(-south, north))
        self._x_limit, self._y_limit = min(x_limit, MAX_COORDINATE), min(y_limit, MAX_COORDINATE)
        self._nearest, self._corners = Points(2, 0), Points(4, 0)
        self._near_walls, self._frame = IntList(), WallFrame()

    @cython.cfunc
    def measure(self, a: cython.int, b: cython.int) -> float:
        """The distance of two walls that do not cross. It notes their nearest points."""
        points, nearest = self._points, self._nearest
        least: float = INFINITY
        for end in range(4):
            wall, vertex = (a, b + end) if end < 2 else (b, a + end - 2)
            x, y = points.x[vertex], points.y[vertex]
            t = points.nearest_t(wall, wall + 1, x, y)
            foot_x = lerp(points.x[wall], points.x[wall + 1], t)
            foot_y = lerp(points.y[wall], points.y[wall + 1], t)
            distance = norm(foot_x - x, foot_y - y)
            if distance < least:
                least = distance
                nearest.x[0], nearest.y[0], nearest.x[1], nearest.y[1] = x, y, foot_x, foot_y
        return least

    @cython.cfunc
    def is_barred(self) -> cython.bint:
        """Whether a barrier runs between the points of the last `measure`."""
        ends = self._nearest
        if self._barriers is None:
            return False
        return self._barriers.cross(ends.x[0], ends.y[0], ends.x[1], ends.y[1])

    @cython.cfunc
    def link(self, a: cython.int, b: cython.int, retries: cython.int) -> cython.bint:
        """Adds a link between two walls. False if the barriers leave no room for one.

        A hair that is thinner than rounding breaks off again at the link's edge. So between pieces
        that touch, each retry takes in more of it.
        """
        self.measure(a, b)
        width = _WIDTH * self._gap
        self._near_walls.size = 0
        self._gather(a, width)
        self._first_count = self._near_walls.size
        self._gather(b, width)
        self._set_frame(width, retries)
        for _ in range(_WIDTHS_TRIED):
            if self._choose(width):
                self._keep(a, b)
                return True
            width /= 2
        return False

    @cython.cfunc
    def _gather(self, wall: cython.int, width: float) -> cython.void:
        self._near_walls.push(wall)
        last = wall
        for is_forward in range(2):
            other, stop, walked = wall, last, 0.0
            for _ in range(_MOST_WALLS):
                other = self._layout.after(other) if is_forward else self._layout.before(other)
                if other == stop or walked > width:
                    break
                self._near_walls.push(other)
                last, walked = other, walked + self._points.distance(other, other + 1)

    @cython.cfunc
    def _set_frame(self, width: float, retries: cython.int) -> cython.void:
        points, frame, longest = self._points, self._frame, self._near_walls.items[0]
        for index in range(1, self._near_walls.size):
            wall = self._near_walls.items[index]
            if points.distance(wall, wall + 1) > points.distance(longest, longest + 1):
                longest = wall
        length = frame.follow(points, longest)
        frame.x, frame.y = self._nearest.x[0], self._nearest.y[0]
        size: float = max(abs(frame.x), abs(frame.y)) + length + self._nearest.distance(0, 1)
        least = _LEAST_RIM * DBL_EPSILON * size
        if self._nearest.distance(0, 1) > least:
            retries = 0
        self._rim = max(_RIM * min(width, length), min(ldexp(least, retries), size))
        self._end_rim = max(self._rim, min(ldexp(least, 3 * retries), length))

    @cython.cfunc
    def _choose(self, width: float) -> cython.bint:
        """Of the four wings, the one that takes in most of the piece that it takes less of."""
        best: cython.int = 0
        most = -1.0
        for wing in range(4):
            self._shape(wing, width)
            if not self._place():
                self._frame.dx, self._frame.dy = 1, 0
                return self._choose(width)
            first = self._covered(0, self._first_count)
            hold = min(first, self._covered(self._first_count, self._near_walls.size))
            if hold > most and (self._barriers is None or not self._barriers.enter(self._corners)):
                best, most = wing, hold
        self._shape(best, width)
        self._place()
        return most >= 0

    @cython.cfunc
    def _shape(self, wing: cython.int, width: float) -> cython.void:
        """The wing does not stick out past the walls nearby."""
        west = south = east = north = 0.0
        for index in range(2 * self._near_walls.size):
            u, v = self._frame.local(self._points, self._near_walls.items[index // 2] + index % 2)
            west, south, east, north = min(west, u), min(south, v), max(east, u), max(north, v)
        u, v = self._frame.local(self._nearest, 1)
        along, across = width if wing & 1 else -width, width if wing & 2 else -width
        self._west, self._east = _extended(u, self._end_rim, along, west, east)
        self._south, self._north = _extended(v, self._rim, across, south, north)

    @cython.cfunc
    def _place(self) -> cython.bint:
        """Sets the corners. False if they leave the range, to which only an upright one is cut."""
        self._corners.count = 0
        for corner in range(4):
            u = self._east if 1 <= corner <= 2 else self._west
            x, y = self._frame.place(u, self._north if corner >= 2 else self._south)
            if (abs(x) > self._x_limit or abs(y) > self._y_limit) and self._frame.dy != 0:
                return False
            x = min(max(x, -self._x_limit), self._x_limit)
            self._corners.add(x, min(max(y, -self._y_limit), self._y_limit))
        return True

    @cython.cfunc
    def _covered(self, first: cython.int, stop: cython.int) -> float:
        """The length of these near walls that lies in the rectangle."""
        total = 0.0
        for index in range(first, stop):
            wall = self._near_walls.items[index]
            au, av = self._frame.local(self._points, wall)
            bu, bv = self._frame.local(self._points, wall + 1)
            start, end = where_positive(0, 1, au - self._west, bu - self._west)
            start, end = where_positive(start, end, self._east - au, self._east - bu)
            start, end = where_positive(start, end, av - self._south, bv - self._south)
            start, end = where_positive(start, end, self._north - av, self._north - bv)
            total += max(end - start, 0.0) * norm(bu - au, bv - av)
        return total

    @cython.cfunc
    def _keep(self, a: cython.int, b: cython.int) -> cython.void:
        """A corner takes Z and M from the nearer of the two walls."""
        points, kept = self._points, self._joins.link_corners
        self._joins.link_walls.push(a)
        for corner in range(4):
            x, y = self._corners.x[corner], self._corners.y[corner]
            wall = (
                a if self._layout.distance_to(a, x, y) <= self._layout.distance_to(b, x, y) else b
            )
            t = points.nearest_t(wall, wall + 1, x, y)
            kept.interpolate_extras(kept.add(x, y), points, wall, wall + 1, t)


@cython.cfunc
@cython.exceptval(check=False)
def _extended(
    end: float, rim: float, wing: float, least: float, greatest: float
) -> tuple[cython.double, cython.double]:
    """The range from 0 to `end` with its rim, and a wing to the side of its sign."""
    low, high = min(end, 0.0), max(end, 0.0)
    return min(low - rim, max(low + wing, least)), max(high + rim, min(high + wing, greatest))
