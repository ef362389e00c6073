"""The best caps of two edges on one run, in O(n log n) tests and without listing all of them.

A short cap contains every cap on a part of its stretch. So the possible ones are described by how
far each side can reach, and the fewest corners are the fewest hops. The added areas form a Monge
array, which makes the cheapest of those paths a matter of divide and conquer.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.caps import Caps
from pg_generalize._kernels.subsuming.lines import add_corner, cross_of, direction_turn

_SEARCH_WORK: Final[cython.longlong] = 100_000_000
_SEARCH_WORK_PER_SIDE: Final[cython.longlong] = 400
# On a convex ring, the starts that are compared by area, times the ring's sides.
_START_WORK: Final = 500_000


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _quick_cross(ux: float, uy: float, vx: float, vy: float) -> float:
    """Good to eleven digits, which is enough to compare areas. Each `fma` is a call."""
    plain = ux * vy - uy * vx
    return plain if abs(plain) > 1e-5 * abs(ux * vy) else cross_of(ux, uy, vx, vy)


@cython.final
@cython.cclass
class ShortCaps:
    caps: Caps
    boundary: Boundary
    points: Points
    reach: Ints  # The last side that a cap from side s can end on, or s + 1 if there is none.
    _previous: Ints  # By side: where the best hop onto it starts.
    _costs: Floats  # By side: the area that the best path to it adds.
    _lows: IntList  # The first side from which k hops reach the end.
    _highs: IntList  # The last side that k hops reach.
    _starts: IntList  # The sides of a convex ring from which the fewest hops go round.
    _path: IntList  # The sides that the best path keeps, from the last to the first.
    _work: Work
    is_complete: cython.bint  # False once a possible cap is passed over.
    _run: cython.int

    def __init__(self, caps: Caps) -> None:
        count = caps.boundary.slot_count
        self.caps = caps
        self.boundary = caps.boundary
        self.points = caps.points
        self.reach = new_ints(count)
        self._previous = new_ints(count)
        self._costs = new_floats(count)
        self._lows = IntList()
        self._highs = IntList()
        self._starts = IntList()
        self._path = IntList()
        self._work = Work(_SEARCH_WORK + _SEARCH_WORK_PER_SIDE * count)
        self.is_complete = True

    @cython.cfunc
    def find_reach(self, run: cython.int, obstacles: RefittableBvh) -> cython.bint:
        """Finds the reach of a run's sides. False if the run has no cap."""
        start, end = self.boundary.run_first.items[run], self.boundary.run_last.items[run]
        lap = self.boundary.run_lap.items[run]
        has_cap: cython.bint = False
        last = start
        for first in range(start, end):
            poll()
            last = max(last, first + 1)
            while last < (first + lap - 1 if lap else end) and self._can_extend(
                run, first, last, obstacles
            ):
                last += 1
                has_cap = True
            self.reach[first] = last
            if lap:
                self.reach[first + lap] = last + lap
        if lap:
            self._make_monotone(run)
        return has_cap

    @cython.cfunc
    def _can_extend(
        self, run: cython.int, first: cython.int, last: cython.int, obstacles: RefittableBvh
    ) -> cython.bint:
        """Whether a cap that can end on `last` can end on the next side. It gains one triangle."""
        points = self.points
        if direction_turn(points, first, first + 1, last + 1, last + 2) <= 0:
            return False
        count = points.count
        apex = self.caps.add_apex(first, last + 1)
        if apex == NONE:
            return False
        old_apex = last
        if last > first + 1:
            old_apex = add_corner(points, first, first + 1, last, last + 1)
        is_clear: cython.bint = False
        if old_apex == NONE or self._work.is_over():
            self.is_complete = False
        else:
            obstacles.begin(last + 1, old_apex, apex)
            start, lap = self.boundary.run_first.items[run], self.boundary.run_lap.items[run]
            obstacles.skip(first, last + 1, start, lap)
            before = obstacles.visits
            is_clear = obstacles.next_hit() == NONE
            self._work.add(obstacles.visits - before)
        points.count = count
        return is_clear

    @cython.cfunc
    def forbid(self, run: cython.int, first: cython.int, last: cython.int) -> cython.void:
        """Rules out the cap between two sides, and those that contain it."""
        lap = self.boundary.run_lap.items[run]
        self.reach[first] = min(self.reach[first], last - 1)
        self.reach[first + lap] = min(self.reach[first + lap], last - 1 + lap)
        self._make_monotone(run)

    @cython.cfunc
    def _make_monotone(self, run: cython.int) -> cython.void:
        start, lap = self.boundary.run_first.items[run], self.boundary.run_lap.items[run]
        for side in range(self.boundary.run_last.items[run] + lap - 2, start - 1, -1):
            self.reach[side] = min(self.reach[side], self.reach[side + 1])
        for side in range(start, start + lap):
            self.reach[side + lap] = self.reach[side] + lap

    @cython.cfunc
    def count_all(self, run: cython.int) -> cython.longlong:
        count: cython.longlong = 0
        for first in range(self.boundary.run_first.items[run], self.boundary.run_last.items[run]):
            count += self.reach[first] - first - 1
        return count

    @cython.cfunc
    def add_all(self, run: cython.int, found: IntList) -> cython.void:
        for first in range(self.boundary.run_first.items[run], self.boundary.run_last.items[run]):
            for last in range(first + 2, self.reach[first] + 1):
                poll()
                cap = self.caps.add_short(run, first, last)
                if cap != NONE:
                    found.push(cap)

    @cython.cfunc
    def add_best(self, run: cython.int, found: IntList) -> cython.void:
        """Appends the caps that leave the fewest corners, and then add the least area."""
        self._run = run
        start, last = self.boundary.run_first.items[run], self.boundary.run_last.items[run]
        if self.boundary.run_lap.items[run]:
            self._go_round(run)
        else:
            self._find_path(start, last)
            self._keep_path(start, last)
        for hop in range(self._path.size - 1):
            poll()
            last, first = self._path.items[hop], self._path.items[hop + 1]
            if last > first + 1:
                cap = self.caps.add_short(run, first, last)
                if cap == NONE:  # Rounding has moved it past a bound that a larger cap keeps.
                    self.is_complete = False
                else:
                    found.push(cap)

    @cython.cfunc
    def _keep_path(self, start: cython.int, end: cython.int) -> cython.void:
        self._path.size = 0
        self._path.push(end)
        while end > start:
            poll()
            end = self._previous[end]
            self._path.push(end)

    @cython.cfunc
    def _go_round(self, run: cython.int) -> cython.void:
        """Keeps the best path round a convex ring. It has a side within any side's reach."""
        start, lap = self.boundary.run_first.items[run], self.boundary.run_lap.items[run]
        narrowest = start
        for side in range(start, start + lap):
            if self.reach[side] - side < self.reach[narrowest] - narrowest:
                narrowest = side
        fewest = lap + 1
        for side in range(narrowest + 1, self.reach[narrowest] + 1):
            slot = self.boundary.slot(run, side)
            hops = self._count_hops(slot, slot + lap)
            if hops < fewest:
                fewest = hops
                self._starts.size = 0
            if hops == fewest:
                self._starts.push(slot)

        least: float = INFINITY
        trials: cython.longlong = min(self._starts.size, _START_WORK // lap + 1)
        for trial in range(trials):
            slot = self._starts.items[(2 * trial + 1) * self._starts.size // (2 * trials)]
            area = self._find_path(slot, slot + lap)
            if area < least or trial == 0:
                least = area
                self._keep_path(slot, slot + lap)

    @cython.cfunc
    def _count_hops(self, start: cython.int, end: cython.int) -> cython.int:
        """The fewest hops. Sets `_highs`."""
        self._highs.size = 0
        self._highs.push(start)
        while start < end:
            poll()
            start = min(self.reach[start], end)
            self._highs.push(start)
        return self._highs.size - 1

    @cython.cfunc
    def _find_path(self, start: cython.int, end: cython.int) -> float:
        """Links the cheapest of the shortest paths through `_previous`, and returns its area."""
        hops = self._count_hops(start, end)
        self._lows.size = 0
        low = end
        for _ in range(hops):
            self._lows.push(low)
            target = low
            while low > start and self.reach[low - 1] >= target:
                low -= 1
        self._costs[start] = 0
        low = start
        for hop in range(hops):
            next_low = self._lows.pop()
            self._fill(next_low, self._highs.items[hop + 1], low, self._highs.items[hop])
            low = next_low
        return self._costs[end]

    @cython.cfunc
    def _fill(
        self, low: cython.int, high: cython.int, from_low: cython.int, from_high: cython.int
    ) -> cython.void:
        """The best hop onto each side from `low` to `high`. A later side's starts no earlier."""
        last = (low + high) >> 1
        best = from_high
        least: float = INFINITY
        for first in range(from_high, from_low - 1, -1):
            poll()
            if self.reach[first] < last:
                break
            cost = self._costs[first] + self._area(first, last)
            if cost < least:
                best, least = first, cost
        self._previous[last] = best
        self._costs[last] = least
        if low < last:
            self._fill(low, last - 1, from_low, best)
        if last < high:
            self._fill(last + 1, high, best, from_high)

    @cython.cfunc
    @cython.inline
    def _area(self, first: cython.int, last: cython.int) -> float:
        """A cap's area, without the cost of rounding its apex."""
        if last == first + 1:
            return 0
        points = self.points
        ax, ay, bx, by = points.x[first + 1], points.y[first + 1], points.x[last], points.y[last]
        in_x, in_y = ax - points.x[first], ay - points.y[first]
        out_x, out_y = points.x[last + 1] - bx, points.y[last + 1] - by
        dx, dy = bx - ax, by - ay
        whole = _quick_cross(in_x, in_y, out_x, out_y)
        if whole <= 0:
            return 0
        t = _quick_cross(dx, dy, out_x, out_y) / whole
        triangle = 0.5 * t * _quick_cross(in_x, in_y, dx, dy)
        along = in_x * out_x + in_y * out_y
        if along > 0:  # Between nearly collinear sides, `t` can be all noise.
            triangle = min(triangle, whole / along * (dx * dx + dy * dy))
        return max(triangle - self.boundary.chord_area(self._run, first, last), 0.0)
