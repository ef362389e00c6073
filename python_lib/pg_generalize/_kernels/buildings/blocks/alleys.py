"""Fills the space between two walls that face each other.

A mouth prolongs the wall round the corner where it can, so that a row of houses keeps one front.
Otherwise it is square to the longer of the two walls.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.joins import NARROWEST_NECK, Joins, WallFrame
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.plane import inverse_lerp, lerp, norm, where_positive
from pg_generalize._kernels.geometry.points import Points, bounding_box

# Walls face each other up to 41°, so that a corner which points at a wall gets a link.
_FACING_TANGENT: Final = 0.88
# A wall is prolonged if it is within 35° of square, and not too short a part of the depth.
_SQUARE_SINE: Final = 0.82
_SHORTEST_PROLONGED: Final = 0.125
# An alley that widens is filled to its end if that is at most so many gaps deep.
_DEEPEST_END: Final = 1.25
_LONGEST_MOUTH: Final = 1.6
# A mouth that misses a corner by less than this part of its length goes to the corner.
_SNAP: Final = 0.02
# An alley stops short of a barrier by this part of the gap.
_MARGIN: Final = 0.25
_MISSED: Final = -1.0


@cython.final
@cython.no_gc
@cython.cclass
class AlleyFinder:
    """It measures in the frame of the longer wall, the base. Depths are to its right."""

    _layout: PieceLayout
    _points: Points
    _joins: Joins
    _barriers: Barriers | None
    _gap: float
    _frame: WallFrame
    _base: cython.int
    _other: cython.int
    _length: float  # Of the base.
    _other_length: float
    _low_u: float  # The other wall runs back, from `high` to `low`.
    _low_depth: float
    _high_u: float
    _high_depth: float
    _least_width: float
    _corners: Points
    _shadows: Points  # The ranges of u, from x to y, that barriers take.
    _queue: MinHeap

    def __init__(
        self, layout: PieceLayout, joins: Joins, barriers: Barriers | None, gap: float
    ) -> None:
        self._layout, self._points, self._joins = layout, layout.points, joins
        self._barriers, self._gap = barriers, gap
        self._frame, self._queue = WallFrame(), MinHeap()
        self._corners, self._shadows = Points(4, 0), Points(16, 0)

    @cython.cfunc
    def find(self, a: cython.int, b: cython.int) -> cython.bint:
        """Whether there is an alley between two walls, barriers aside. `fill` may then follow."""
        points = self._points
        adx, ady = points.x[a + 1] - points.x[a], points.y[a + 1] - points.y[a]
        bdx, bdy = points.x[b + 1] - points.x[b], points.y[b + 1] - points.y[b]
        against = -(adx * bdx + ady * bdy)
        across: float = adx * bdy - ady * bdx
        if abs(across) >= _FACING_TANGENT * against:
            return False
        a_length, b_length = norm(adx, ady), norm(bdx, bdy)
        self._other_length = min(a_length, b_length)
        if self._other_length == 0:
            return False
        if a_length < b_length or (a_length == b_length and points.precedes(b, a)):
            a, b = b, a
        self._base, self._other, self._length = a, b, self._frame.follow(points, a)
        self._high_u, high_v = self._frame.local(points, b)
        self._low_u, low_v = self._frame.local(points, b + 1)
        self._low_depth, self._high_depth = -low_v, -high_v
        low, high = self._narrow_range()
        if low >= high or not (self._is_in_front(a, b) or self._is_in_front(b, a)):
            return False
        self._least_width = min(NARROWEST_NECK * self._gap, self._other_length / 2)
        if self._layout.piece_of(a) == self._layout.piece_of(b):  # A crack is no neck.
            self._least_width = min(self._least_width, self._depth(low), self._depth(high))
        return high - low >= self._least_width

    @cython.cfunc
    def fill(self) -> cython.bint:
        """Adds as much of the alley as the barriers allow. False if that is nothing."""
        low, high = self._narrow_range()
        if self._add(low, high, True):
            return True
        if self._barriers is None:
            return False
        self._cast_shadows(self._barriers, low, high)
        is_filled: cython.bint = False
        while not self._queue.is_empty():
            shadow = self._queue.pop()
            end = min(self._shadows.x[shadow], high)
            if end - low > self._least_width:
                is_filled |= self._add(low, end, True) or self._add(low, end, False)
            low = max(low, self._shadows.y[shadow])
        return is_filled

    @cython.cfunc
    def _is_in_front(self, wall: cython.int, other: cython.int) -> cython.bint:
        """Exact, since a crack between two walls can be narrower than rounding."""
        start = self._points.turn(wall, wall + 1, other)
        if start > 0:
            return False
        end = self._points.turn(wall, wall + 1, other + 1)
        return end <= 0 and start + end < 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def _depth(self, u: float) -> float:
        t = inverse_lerp(self._low_u, self._high_u, u)
        return max(lerp(self._low_depth, self._high_depth, t), 0.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _narrow_range(self) -> tuple[cython.double, cython.double]:
        """Of u, where the walls are opposite each other and less than the gap apart."""
        low, high = max(self._low_u, 0.0), min(self._high_u, self._length)
        if low >= high:
            return low, high
        first, last = self._depth(low), self._depth(high)
        if min(first, last) >= self._gap:
            return low, low
        if max(first, last) <= _DEEPEST_END * self._gap:
            return low, high
        start, end = where_positive(0, 1, self._gap - first, self._gap - last)
        return lerp(low, high, start), lerp(low, high, end)

    @cython.cfunc
    def _add(self, low: float, high: float, may_prolong: cython.bint) -> cython.bint:
        start, other_end = self._mouth(low, False, may_prolong)
        end, other_start = self._mouth(high, True, may_prolong)
        if start >= end or other_start >= other_end:
            return may_prolong and self._add(low, high, False)
        if self._barriers is not None:
            self._set_corners(start, end, other_start, other_end)
            if self._barriers.enter(self._corners):
                return False
        self._joins.add_side(self._base, start, end)
        self._joins.add_side(self._other, other_start, other_end)
        return True

    @cython.cfunc
    def _set_corners(
        self, start: float, end: float, other_start: float, other_end: float
    ) -> cython.void:
        self._corners.count = 0
        self._add_corner(self._base, end)
        self._add_corner(self._base, start)
        self._add_corner(self._other, other_end)
        self._add_corner(self._other, other_start)

    @cython.cfunc
    def _add_corner(self, wall: cython.int, t: float) -> cython.void:
        points = self._points
        x = lerp(points.x[wall], points.x[wall + 1], t)
        self._corners.add(x, lerp(points.y[wall], points.y[wall + 1], t))

    @cython.cfunc
    def _mouth(
        self, u: float, is_high: cython.bint, may_prolong: cython.bint
    ) -> tuple[cython.double, cython.double]:
        """Its t on the base and on the other wall."""
        depth = self._depth(u)
        t, other_t = u / self._length, 1 - inverse_lerp(self._low_u, self._high_u, u)
        base_end = 1.0 if is_high else 0.0
        if may_prolong and (t == base_end or other_t == 1 - base_end):
            onto_other = self._prolong(self._base, is_high, self._other, depth)
            if onto_other != _MISSED and t == base_end:
                return base_end, onto_other
            onto_base = self._prolong(self._other, not is_high, self._base, depth)
            if onto_base != _MISSED:
                return onto_base, 1 - base_end
            if onto_other != _MISSED:
                return base_end, onto_other
        snap = _SNAP * depth
        return _snapped(t, snap / self._length), _snapped(other_t, snap / self._other_length)

    @cython.cfunc
    def _prolong(
        self, wall: cython.int, at_end: cython.bint, target: cython.int, depth: float
    ) -> float:
        """The t at which the line of the wall next to this one hits the target, or _MISSED."""
        points = self._points
        side = self._layout.after(wall) if at_end else self._layout.before(wall)
        sdx, sdy = points.x[side + 1] - points.x[side], points.y[side + 1] - points.y[side]
        wdx, wdy = points.x[wall + 1] - points.x[wall], points.y[wall + 1] - points.y[wall]
        tdx, tdy = points.x[target + 1] - points.x[target], points.y[target + 1] - points.y[target]
        length, across = norm(sdx, sdy), tdx * sdy - tdy * sdx
        if length <= _SHORTEST_PROLONGED * depth or across == 0:
            return _MISSED
        if abs(wdx * sdy - wdy * sdx) < _SQUARE_SINE * length * norm(wdx, wdy):
            return _MISSED
        x, y = points.x[side] - points.x[target], points.y[side] - points.y[target]
        t = _snapped((x * sdy - y * sdx) / across, _SNAP * depth / norm(tdx, tdy))
        corner = wall + 1 if at_end else wall
        x = lerp(points.x[target], points.x[target + 1], t) - points.x[corner]
        y = lerp(points.y[target], points.y[target + 1], t) - points.y[corner]
        if not 0 <= t <= 1 or wdx * y - wdy * x > 0 or norm(x, y) > _LONGEST_MOUTH * self._gap:
            return _MISSED
        return t

    @cython.cfunc
    def _cast_shadows(self, barriers: Barriers, low: float, high: float) -> cython.void:
        """Queues them by where they start, with a last one at `high`."""
        self._set_corners(low / self._length, high / self._length, 0, 1)
        west, south, east, north = bounding_box(self._corners, 0, 4)
        barriers.find(west, south, east, north)
        self._layout.work.spend(barriers.found.size)
        lines, margin = barriers.lines, _MARGIN * self._gap
        slope = (self._high_depth - self._low_depth) / (self._high_u - self._low_u)
        self._shadows.count = 0
        self._queue.push(self._shadows.add(high, high), high)
        for index in range(barriers.found.size):
            segment = barriers.found.items[index]
            au, av = self._frame.local(lines.points, lines.starts.items[segment])
            bu, bv = self._frame.local(lines.points, lines.ends.items[segment])
            start, end = where_positive(0, 1, au - low, bu - low)
            start, end = where_positive(start, end, high - au, high - bu)
            start, end = where_positive(start, end, -av, -bv)
            a_room = self._low_depth + slope * (au - self._low_u) + av
            b_room = self._low_depth + slope * (bu - self._low_u) + bv
            start, end = where_positive(start, end, a_room, b_room)
            if start <= end:
                au, bu = lerp(au, bu, start), lerp(au, bu, end)
                first = min(au, bu) - margin
                self._queue.push(self._shadows.add(first, max(au, bu) + margin), first)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _snapped(t: float, reach: float) -> float:
    end = 0.0 if t < 0.5 else 1.0
    return end if abs(t - end) <= reach else t
