"""Closed paths, which have no fixed point (Theorem 1).

An edge at which the shortest loop changes its way of turning lies on a loop with the fewest links.
Any other edge lies on one with at most one more. The first turn after that edge is made the start.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.routing.router import Router
from pg_generalize._kernels.routing.sleeve import Sleeve
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.walker import Walker


@cython.final
@cython.no_gc
@cython.cclass
class Loop:
    """The class of the closed walk that a walker without a route has made."""

    cycle: IntList  # Its steps. There are none if it can shrink to a point.
    labels: IntList  # The walker's label of each step.
    turns: IntList  # Each once. `solve` sets them.
    joins: IntList  # The index in `cycle` of the step after each turn.
    _space: FreeSpace
    _base: cython.int  # The vertex at which the chosen edge of the shortest loop starts.
    _offset: cython.int  # The index in `cycle` of the step after that vertex.
    _is_inflection: cython.bint  # The shortest loop changes its way of turning at that edge.

    def __init__(self, walker: Walker) -> None:
        self._space = space = walker.space
        self._base, self._offset = NONE, 0
        steps = walker.detour
        first, last = 0, steps.size - 1
        while first < last and steps.items[first] == space.inverse(steps.items[last]):
            first += 1
            last -= 1
        self.cycle = IntList(last + 1 - first)
        self.labels = IntList(last + 1 - first)
        for index in range(first, last + 1):
            self.cycle.push(steps.items[index])
            self.labels.push(walker.labels.items[index])

    @cython.cfunc
    def solve(self) -> cython.void:
        space = self._space
        points = space.points
        self.turns = IntList()
        if self._base == NONE:  # It is the same for every clearance.
            self._choose_edge()
        sleeve = self._laps(self._offset, 2, self._base)
        self._solve_after(Router(sleeve))
        if self._is_inflection:
            # Off a grid, the link along the edge needs a tilt to pass between both of its ends.
            base, head = self._base, sleeve.vertices[0]
            dx, dy = points.x[head] - points.x[base], points.y[head] - points.y[base]
            rise: float = sleeve.sides[0] * 4 * max(space.ulp, space.clearance)
            tilt = rise / points.distance(base, head)
            router = Router(sleeve)
            if router.move_start(
                points.add(points.x[base] + dx / 2 - tilt * dy, points.y[base] + dy / 2 + tilt * dx)
            ):
                self._solve_after(router)

    @cython.cfunc
    def _laps(self, offset: cython.int, laps: cython.int, vertex: cython.int) -> Sleeve:
        """From a vertex of the step before `cycle[offset]`, round and round to the same vertex."""
        size = self.cycle.size
        route = IntList(laps * size)
        for index in range(laps * size):
            route.push(self.cycle.items[(offset + index) % size])
        triangle = self._space.triangle_after(route.items[size - 1])
        return Sleeve(self._space, route, triangle, vertex, vertex)

    @cython.cfunc
    def _choose_edge(self) -> cython.void:
        """The longest inflection, or else the longest edge, of the shortest loop.

        Any shortest path of three laps follows that loop in the second.
        """
        size = self.cycle.size
        sleeve = self._laps(0, 3, self._space.left(self.cycle.items[size - 1]))
        longest = -1.0
        self._is_inflection = False
        for corner in range(sleeve.end):
            if not size <= sleeve.last[corner] < 2 * size:
                continue
            base = sleeve.vertices[corner]
            is_inflection: cython.bint = sleeve.sides[corner] == -sleeve.sides[corner + 1]
            length = self._space.points.distance(base, sleeve.vertices[corner + 1])
            if is_inflection == self._is_inflection:
                is_better: cython.bint = length > longest or (
                    length == longest and base < self._base
                )
            else:
                is_better = is_inflection
            if is_better:
                longest, self._is_inflection, self._base = length, bool(is_inflection), base
                self._offset = (sleeve.last[corner] + 1) % size
        assert longest >= 0

    @cython.cfunc
    def _solve_after(self, opening: Router) -> cython.void:
        """Keeps the best loop through the router's first turn, unless a better one is known."""
        space, size = self._space, self.cycle.size
        opening.advance()
        start = opening.walker
        offset, depth = self._offset + start.join, start.detour.size
        lap = Walker(space, IntList())
        for index in range(depth - 1, -1, -1):
            lap.take(space.inverse(start.detour.items[index]))
        for index in range(size):
            lap.take(self.cycle.items[(offset + index) % size])
        for index in range(depth):
            lap.take(start.detour.items[index])
        router = Router(Sleeve(space, lap.detour, start.triangle, start.point, start.point))
        router.complete()
        router.turns.size -= 1
        drop_straight_turns(space.points, router.turns, router.joins, True)
        if self.turns.size == 0 or router.turns.size <= self.turns.size - (space.clearance == 0):
            self.turns, self.joins = router.turns, router.joins
            for index in range(self.joins.size):
                along: cython.int = min(max(self.joins.items[index] - depth, 0), size)
                self.joins.items[index] = (offset + along) % size


@cython.cfunc
def drop_straight_turns(
    points: Points, turns: IntList, joins: IntList, is_closed: cython.bint
) -> cython.void:
    """An open path's ends are among its turns, and stay."""
    count = turns.size
    kept = 0
    for index in range(count):
        turn = turns.items[index]
        if is_closed or 0 < index < count - 1:
            before = turns.items[kept - 1 if kept > 0 else count - 1]
            after = turns.items[(index + 1) % count]
            if points.coincide(before, turn) or (
                not points.coincide(turn, after) and points.is_straight(before, turn, after)
            ):
                continue
        turns.items[kept] = turn
        joins.items[kept] = joins.items[index]
        kept += 1
    turns.size = joins.size = kept
