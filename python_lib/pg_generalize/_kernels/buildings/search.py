"""The best draft without faults.

The cheapest cycles are a lower bound, and for nearly every building the answer. If they have
faults, banning shortcuts greedily gives a valid draft, and branch and bound then gives the best.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import OutOfWorkError
from pg_generalize._kernels.buildings.cycles import Cycles
from pg_generalize._kernels.buildings.draft import Draft
from pg_generalize._kernels.buildings.faults import TWO_WALLS, DraftFaults
from pg_generalize._kernels.buildings.graph import Graph
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.segments import meet
from pg_generalize._kernels.geometry.work import Work

# Rounds that ban one corner of each fault. The budget may end them, but not the first few.
_LEAST_ROUNDS: Final = 3
_MOST_ROUNDS: Final = 60
# Each later round goes back to the backbone round each fault, so many times as widely.
_WIDENING: Final = 4
_DEEPEST: Final = 40  # The most bans in one branch.
_STEPS_PER_DRAFT: Final = 1000
# The greedy bans get one part in so many of the budget, and so does the branching.
_REPAIR_THRIFT: Final = 4
_MOST_PASSES: Final = 12
# A pass must save one corner in so many for another to follow.
_WORTH_A_PASS: Final = 32
# Square walls are so many, and so alike, that trying every start gains nothing.
_SQUARE_THRIFT: Final = 1000


@cython.final
@cython.no_gc
@cython.cclass
class Search:
    best: Draft | None  # None if no valid draft was found, which takes walls without a backbone.
    is_fewest: cython.bint  # Whether these walls are proved to allow no fewer corners.
    least_count: cython.int  # No draft of these walls has fewer corners. 0 if none is proved.
    _walls: Walls
    _graph: Graph
    _cycles: Cycles
    _work: Work

    def __init__(self, walls: Walls, budget: cython.longlong) -> None:
        self._walls = walls
        self._graph = Graph(walls, budget)
        self._cycles = new_cycles(self._graph, budget)
        self._work = Work(0)
        bound = self.best = self._cycles.solve()
        self._work.add(self._cycles.steps)
        self.is_fewest = self._graph.is_complete and self._cycles.is_exact
        if bound is None or _is_backbone(bound):
            return
        self.least_count = bound.count if self.is_fewest else 0
        faults = self._check(bound)
        if faults.count == 0:
            return
        self._work.allow(budget // _REPAIR_THRIFT)
        self.best = self._repair(faults)
        is_finished: cython.bint = False
        if self.is_fewest and walls.is_own:
            self._graph.banned = new_flags(self._graph.targets.size)
            self._work.allow(budget // _REPAIR_THRIFT)
            is_finished = (
                self._branch(faults, 0)
                and self._cycles.is_exact
                and not self._graph.stretch.gave_up
            )
        if not is_finished and (self.best is None or self.best.count > bound.count):
            self.is_fewest = False
            if self.best is not None:
                self.best.bound = bound.count

    @cython.cfunc
    def steps(self) -> cython.longlong:
        return self._graph.stretch.steps + self._work.spent

    @cython.cfunc
    def _solve(self, previous: Draft, is_changed: Flags) -> Draft | None:
        self._cycles.steps = 0
        draft = self._cycles.solve_again(previous, is_changed)
        self._work.add(self._cycles.steps + _STEPS_PER_DRAFT)
        return draft

    @cython.cfunc
    def _check(self, draft: Draft) -> DraftFaults:
        faults = DraftFaults(draft, self._graph.stretch)
        self._work.add(faults.work.spent)
        return faults

    @cython.cfunc
    def _repair(self, faults: DraftFaults) -> Draft | None:
        """It never bans the backbone, so with one it ends on a valid draft."""
        rounds = 0
        margin: cython.longlong = 0
        while faults.count > 0:
            is_changed = new_flags(self._walls.ring_stop)
            rounds += 1
            if rounds <= _LEAST_ROUNDS or (rounds <= _MOST_ROUNDS and not self._work.is_over()):
                for fault in range(faults.count):
                    self._ban_one(faults, fault, is_changed)
            elif margin > _WIDENING * self._walls.count:
                return None
            else:
                self._ban_around(faults, min(margin, self._walls.count), is_changed)
                margin = _WIDENING * margin + 2
            draft = self._solve(faults.draft, is_changed)
            if draft is None:
                return None
            faults = self._check(draft)
        return faults.draft

    @cython.cfunc
    def _shortcut_at(self, faults: DraftFaults, corner: cython.int) -> cython.int:
        wall = faults.draft.wall_into(faults.ring_of[corner], corner)
        return self._graph.between(wall, faults.draft.order.items[corner])

    @cython.cfunc
    def _ban_one(self, faults: DraftFaults, fault: cython.int, is_changed: Flags) -> cython.void:
        """Bans the corner that moves the most area, unless another fault has banned one."""
        graph = self._graph
        first, stop = faults.starts.items[fault], faults.starts.items[fault + 1]
        worst = worst_shortcut = NONE
        for index in range(first, stop):
            poll()
            corner = faults.corners.items[index]
            shortcut = self._shortcut_at(faults, corner)
            if graph.banned[shortcut]:
                return
            if faults.draft.is_new(faults.ring_of[corner], corner) and (
                worst == NONE or graph.areas[shortcut] > graph.areas[worst_shortcut]
            ):
                worst, worst_shortcut = index, shortcut
        if worst == NONE:
            return
        corner = faults.corners.items[worst]
        graph.banned[worst_shortcut] = is_changed[faults.ring_of[corner]] = True
        if not self._walls.is_own and stop - first == TWO_WALLS:
            other = faults.corners.items[first if worst >= first + 2 else first + 2]
            self._ban_crossers(faults, corner, other)

    @cython.cfunc
    def _ban_crossers(
        self, faults: DraftFaults, corner: cython.int, other: cython.int
    ) -> cython.void:
        """Bans the shortcuts near a corner that meet the wall after another corner.

        Square shortcuts have many near twins, which would fail one by one.
        """
        graph, walls, draft = self._graph, self._walls, faults.draft
        ring, points = faults.ring_of[corner], draft.corners
        cx, cy, dx, dy = points.x[other], points.y[other], points.x[other + 1], points.y[other + 1]
        first, size = walls.start(ring), walls.stop(ring) - walls.start(ring)
        # Offsets count from `origin`. They stop at `limit`, short of the other wall.
        origin = earliest = draft.wall_into(ring, draft.before(ring, corner))
        limit = size
        if faults.ring_of[other] == ring:
            origin = draft.order.items[draft.after(ring, other)]
            limit = (draft.wall_into(ring, other) - origin + size) % size
        begin = (earliest - origin + size) % size
        end = (draft.order.items[draft.after(ring, corner)] - origin + size) % size
        for offset in range(begin if begin < end else 0, min(end, limit)):
            source = first + (origin - first + offset) % size
            self._work.add(graph.starts[source + 1] - graph.starts[source])
            for shortcut in range(graph.starts[source], graph.starts[source + 1]):
                poll()
                if offset + graph.span(source, shortcut, size) > limit:
                    break
                target = graph.targets.items[shortcut]
                x, y = walls.corner(ring, source, target)
                if target != walls.successors.items[source] and (
                    meet(walls.x(source), walls.y(source), x, y, cx, cy, dx, dy)
                    or meet(x, y, walls.x(target), walls.y(target), cx, cy, dx, dy)
                ):
                    graph.banned[shortcut] = True

    @cython.cfunc
    def _ban_around(
        self, faults: DraftFaults, margin: cython.int, is_changed: Flags
    ) -> cython.void:
        """Bans all but the backbone over the faults' stretches, and so many walls each way."""
        walls, draft = self._walls, faults.draft
        changes = new_ints(walls.count + 1)  # In how many ranges cover the way to the next wall.
        for index in range(faults.corners.size):
            poll()
            corner = faults.corners.items[index]
            ring = faults.ring_of[corner]
            is_changed[ring] = True
            first, stop = walls.start(ring), walls.stop(ring)
            size, wall = stop - first, draft.wall_into(ring, corner)
            length = min((draft.order.items[corner] - wall + size) % size + 2 * margin, size)
            begin = first + (wall - first + size - margin % size) % size
            changes[begin] += 1
            changes[min(begin + length, stop)] -= 1
            if begin + length > stop:
                changes[first] += 1
                changes[begin + length - size] -= 1
        for wall in range(walls.count):
            changes[wall + 1] += changes[wall]
        for ring in range(walls.ring_stop):
            if is_changed[ring]:
                self._ban_covered(ring, changes)

    @cython.cfunc
    def _ban_covered(self, ring: cython.int, covers: Ints) -> cython.void:
        graph, first = self._graph, self._walls.start(ring)
        size = self._walls.stop(ring) - first
        clear = 0  # How far ahead the first covered way begins.
        for offset in range(2 * size - 1, -1, -1):
            poll()
            wall = first + offset % size
            clear = 0 if covers[wall] > 0 else clear + 1
            if offset < size:
                for shortcut in range(graph.starts[wall], graph.starts[wall + 1]):
                    if (
                        graph.span(wall, shortcut, size) > clear
                        and graph.targets.items[shortcut] != self._walls.successors.items[wall]
                    ):
                        graph.banned[shortcut] = True

    @cython.cfunc
    def _branch(self, faults: DraftFaults, depth: cython.int) -> cython.bint:
        """Tries without each corner of one fault. False if the budget ended that."""
        if depth == _DEEPEST:
            return False
        is_finished: cython.bint = True
        for index in range(faults.starts.items[1]):
            if self._work.is_over():
                return False
            corner = faults.corners.items[index]
            shortcut = self._shortcut_at(faults, corner)
            is_changed = new_flags(self._walls.ring_stop)
            self._graph.banned[shortcut] = is_changed[faults.ring_of[corner]] = True
            draft = self._solve(faults.draft, is_changed)
            if draft is not None and (self.best is None or draft.is_better(self.best)):
                found = self._check(draft)
                if found.count == 0:
                    self.best = draft
                elif not self._branch(found, depth + 1):
                    is_finished = False
            self._graph.banned[shortcut] = False
        return is_finished


@cython.cfunc
def new_cycles(graph: Graph, budget: cython.longlong) -> Cycles:
    return Cycles(graph, budget if graph.walls.is_own else budget // _SQUARE_THRIFT)


@cython.cfunc
def _is_backbone(draft: Draft) -> cython.bint:
    for ring in range(draft.walls.ring_stop):
        for corner in range(draft.start(ring), draft.stop(ring)):
            if draft.is_new(ring, corner):
                return False
    return True


@cython.cfunc
def search_again(draft: Draft, budget: cython.longlong) -> Draft:
    """Searches the walls of a valid draft alone, among which the budget reaches further."""
    for _ in range(_MOST_PASSES):
        walls = draft.as_backbone()
        try:
            search = Search(walls, budget)
        except OutOfWorkError:
            break
        found, is_fewest = search.best, search.is_fewest
        del search
        if found is None:
            break
        found.bound = draft.bound = min(found.bound, draft.bound)
        if found.count >= draft.count:
            break
        saving, draft = draft.count - found.count, found
        if is_fewest or saving * _WORTH_A_PASS < draft.count:
            break
    return draft
