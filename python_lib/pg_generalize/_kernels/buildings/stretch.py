"""Compares two walls that meet with the input that they replace.

The Hausdorff distance is tested both ways, for every point and not only for vertices. All is
measured in the first wall's frame: u runs along it from its anchor, and v to its left.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, norm

# So that a distance of exactly the tolerance passes, however it is rounded.
_SLACK: Final = 1 + 1e-12
_NEAR_FIRST: Final = 1
_NEAR_SECOND: Final = 2
# A stretch that must be read more often than this to cover a wall is given up.
_MAX_SWEEPS: Final = 16


@cython.final
@cython.no_gc
@cython.cclass
class Stretch:
    """Call `open` for a wall, then `extend` for later and later ones. After each, `bend` puts the
    corner where `Walls.meet` has just found it.
    """

    walls: Walls
    steps: cython.longlong  # The work done so far.
    is_too_wide: cython.bint  # No second wall, now or later, can cover what the first leaves.
    gave_up: cython.bint  # Some `fits` said no without knowing.
    _footprint: Footprint
    _tolerance: float
    _ring: cython.int
    _wall: cython.int
    _first_edge: cython.int
    _edge: cython.int  # The one that holds the end.
    _x: float  # The frame's origin and direction.
    _y: float
    _dx: float
    _dy: float
    _u: Floats  # The stretch's points are `0:_last + 1`.
    _v: Floats
    _last: cython.int
    _back_u: Floats  # The same from the last, in a frame that looks back along the second wall.
    _back_v: Floats
    _stray: cython.int  # The first point that the first wall cannot cover, or NONE.
    _farthest: cython.int  # Of such points, the farthest from that one.
    _corner: float  # Its u.
    _first_length: float  # From the start of the first wall's anchor to the corner.
    _join: float  # As in `Walls`.
    _second_du: float  # The second wall's direction.
    _second_dv: float
    _second_length: float  # From the corner to the end of its anchor.

    def __init__(self, walls: Walls) -> None:
        self.walls, self._footprint = walls, walls.footprint
        self._tolerance = walls.footprint.tolerance * _SLACK
        self._u, self._v = new_floats(16), new_floats(16)
        self._back_u, self._back_v = new_floats(16), new_floats(16)

    @cython.cfunc
    def open(self, ring: cython.int, wall: cython.int, skipped: float) -> cython.void:
        """Starts so far along the wall's anchor."""
        walls = self.walls
        self._ring, self._wall = ring, wall
        self._dx, self._dy = walls.dx(wall), walls.dy(wall)
        self._x, self._y = walls.x(wall), walls.y(wall)
        self._first_edge = self._edge = walls.edge(wall)
        self._stray = self._farthest = NONE
        self.is_too_wide = False
        self._last = 1
        self._u[0], self._v[0] = skipped, 0
        if not walls.is_own:
            x, y = self._footprint.place(ring, walls.position(wall))
            self._put(0, x - self._x, y - self._y)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _put(self, index: cython.int, x: float, y: float) -> cython.int:
        self._u[index] = x * self._dx + y * self._dy
        self._v[index] = y * self._dx - x * self._dy
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def extend(self, wall: cython.int) -> cython.int:
        """Takes in the vertices up to this wall's anchor."""
        footprint = self._footprint
        passed = self.walls.edge(wall) - self._first_edge
        if wall < self._wall:
            passed += footprint.edge_count(self._ring)
        if passed + 2 > len(self._u):
            size = passed + passed // 2 + 2
            self._u, self._v = grown_floats(self._u, size), grown_floats(self._v, size)
            self._back_u, self._back_v = new_floats(size), new_floats(size)
        self.steps += 1
        while self._last <= passed:
            poll()
            self.steps += 1
            vertex = self._edge = footprint.edge_after(self._ring, self._edge)
            x, y = footprint.points.x[vertex], footprint.points.y[vertex]
            self._put(self._last, x - self._x, y - self._y)
            self._watch_width(self._last)
            self._last += 1
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _watch_width(self, point: cython.int) -> cython.int:
        """Points far from the first wall must fit in one strip. It tests a triangle of them."""
        u, v = self._u[point], self._v[point]
        if _squared_distance(u, v, INFINITY) <= self._tolerance * self._tolerance:
            return 0
        if self._stray == NONE:
            self._stray = self._farthest = point
            return 0
        u, v = u - self._u[self._stray], v - self._v[self._stray]
        far_u = self._u[self._farthest] - self._u[self._stray]
        far_v = self._v[self._farthest] - self._v[self._stray]
        reach, far_reach = u * u + v * v, far_u * far_u + far_v * far_v
        longest = max(reach, far_reach, (u - far_u) * (u - far_u) + (v - far_v) * (v - far_v))
        twice_area = u * far_v - v * far_u
        if twice_area / longest * twice_area > 4 * self._tolerance * self._tolerance:
            self.is_too_wide = True
        if reach > far_reach:
            self._farthest = point
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def bend(self, wall: cython.int, kept: float) -> cython.int:
        """Ends so far along the second wall's anchor."""
        walls = self.walls
        dx, dy = walls.dx(wall), walls.dy(wall)
        x, y = walls.x(wall), walls.y(wall)
        if not walls.is_own:
            x, y = self._footprint.place(self._ring, walls.position(wall))
        self._put(self._last, x - self._x + kept * dx, y - self._y + kept * dy)
        self._corner, self._join = walls.leave, walls.join
        self._first_length = walls.leave - (self._u[0] if walls.is_own else 0.0)
        self._second_length = kept - walls.join
        self._second_du = dx * self._dx + dy * self._dy
        self._second_dv = dy * self._dx - dx * self._dy
        return 0

    @cython.cfunc
    def fits(self) -> cython.bint:
        if self._stray != NONE and not (self._near(self._stray) and self._near(self._farthest)):
            return False
        before: cython.int = 0
        for point in range(self._last + 1):
            poll()
            self.steps += 1
            near = self._near(point)
            if near == 0 or (point > 0 and near & before == 0 and not self._passes(point, before)):
                return False
            before = near
        return self._covers_first() and self._covers_second()

    @cython.cfunc
    @cython.inline
    def _covers_first(self) -> cython.bint:
        """An own wall that is prolonged by less than the tolerance needs no more than its edge."""
        if self.walls.is_own and self._corner <= self._u[1] + self._tolerance:
            return True
        return self._covers(self._u, self._v, self._corner)

    @cython.cfunc
    def _covers_second(self) -> cython.bint:
        if self.walls.is_own and self._join >= -self._tolerance:
            return True
        for point in range(self._last + 1):
            poll()
            u, v = self._u[point] - self._corner, self._v[point]
            along = u * self._second_du + v * self._second_dv
            self._back_u[self._last - point] = self._second_length - along
            self._back_v[self._last - point] = v * self._second_du - u * self._second_dv
        return self._covers(self._back_u, self._back_v, self._second_length)

    @cython.cfunc
    @cython.inline
    def _near(self, point: cython.int) -> cython.int:
        """The walls within the tolerance of a point, as bits."""
        u, v = self._u[point] - self._corner, self._v[point]
        along = u * self._second_du + v * self._second_dv
        across = v * self._second_du - u * self._second_dv
        squared = self._tolerance * self._tolerance
        near: cython.int = 0
        if _squared_distance(-u, v, self._first_length) <= squared:
            near |= _NEAR_FIRST
        if _squared_distance(along, across, self._second_length) <= squared:
            near |= _NEAR_SECOND
        return near

    @cython.cfunc
    def _passes(self, point: cython.int, near_before: cython.int) -> cython.bint:
        """Whether the edge that ends here comes near one wall before it has left the other."""
        start, end = point - 1, point
        if near_before == _NEAR_SECOND:
            start, end = end, start
        du, dv = self._u[end] - self._u[start], self._v[end] - self._v[start]
        length = norm(du, dv)
        if length == 0:
            return True
        du, dv = du / length, dv / length
        # In the edge's frame: the corner, and the far ends of the two walls.
        u, v = self._corner - self._u[start], -self._v[start]
        along, across = u * du + v * dv, v * du - u * dv
        first = self._first_length
        leaves = _reach(along, across, along - first * du, across + first * dv, self._tolerance)
        end_along = along + self._second_length * (self._second_du * du + self._second_dv * dv)
        end_across = across + self._second_length * (self._second_dv * du - self._second_du * dv)
        return leaves >= -_reach(-along, across, -end_along, end_across, self._tolerance)

    @cython.cfunc
    def _covers(self, u: Floats, v: Floats, end: float) -> cython.bint:
        """Whether the u axis, from the first point up to `end`, is near the points' line."""
        tolerance = self._tolerance
        covered = u[0]
        point = 1
        while point <= self._last and -tolerance <= v[point] <= tolerance:
            covered = max(covered, u[point])
            point += 1
        for _ in range(_MAX_SWEEPS):
            known = covered
            for point in range(self._last):
                if covered >= end:
                    return True
                poll()
                u0, v0, u1, v1 = u[point], v[point], u[point + 1], v[point + 1]
                if max(u0, u1) + tolerance > covered >= min(u0, u1) - tolerance:
                    reach = _reach(u0, v0, u1, v1, tolerance)
                    if reach > covered >= -_reach(-u0, v0, -u1, v1, tolerance):
                        covered = reach
            self.steps += self._last
            if covered >= end or covered == known:
                return covered >= end
        self.gave_up = True
        return False

    @cython.cfunc
    def area(self) -> float:
        """Between the two walls and the stretch, on whichever side.

        Seen from the corner the walls sweep no area, so this sums what the edges sweep, with the
        sign of the side that they are on.
        """
        du, dv = self._second_du, self._second_dv
        total, turn = 0.0, 1.0 if dv > 0 else -1.0
        u1, v1 = self._u[0] - self._corner, self._v[0]
        w1 = v1 * du - u1 * dv  # How far left of the second wall.
        for point in range(1, self._last + 1):
            poll()
            u0, v0, w0 = u1, v1, w1
            u1, v1 = self._u[point] - self._corner, self._v[point]
            w1 = v1 * du - u1 * dv
            # The part of the edge that is inside the corner's angle.
            low, high = _positive_part(turn * v0, turn * v1)
            other_low, other_high = _positive_part(turn * w0, turn * w1)
            within = max(min(high, other_high) - max(low, other_low), 0.0)
            total += (2 * within - 1) * (u0 * v1 - v0 * u1)
        self.steps += self._last
        return 0.5 * abs(total)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _squared_distance(u: float, v: float, length: float) -> float:
    """To the u axis between 0 and `length`."""
    beyond = max(-u, u - length, 0.0)
    return beyond * beyond + v * v


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _positive_part(start: float, end: float) -> tuple[cython.double, cython.double]:
    """The range of t, between 0 and 1, in which a linear function is positive."""
    if start > 0:
        return 0.0, (1.0 if end > 0 else start / (start - end))
    return (start / (start - end) if end > 0 else 1.0), 1.0


@cython.cfunc
@cython.exceptval(check=False)
def _reach(u0: float, v0: float, u1: float, v1: float, tolerance: float) -> float:
    """The greatest u on the u axis within the tolerance of a segment, or -infinity."""
    du, dv = u1 - u0, v1 - v0
    t = 1.0 if du > 0 else 0.0
    if dv != 0:  # The maximum of u + sqrt(tolerance² - v²), which is concave along the segment.
        length = norm(du, dv)
        best_v = tolerance * (du if dv > 0 else -du) / length
        t = (best_v - v0) / dv
        if 0 < t < 1:
            return lerp(u0, u1, t) + tolerance * abs(dv) / length
        t = 1.0 if t >= 1 else 0.0
    v = lerp(v0, v1, t)
    if abs(v) > tolerance:
        return -INFINITY
    return lerp(u0, u1, t) + sqrt(tolerance * tolerance - v * v)
