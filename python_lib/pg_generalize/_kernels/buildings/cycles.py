"""The cheapest cycle of shortcuts round each ring: the fewest, and then the least area.

A cycle has at least four walls, and none of them runs backwards. Rings are taken one by one, and
nothing keeps them from crossing.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.buildings.draft import Draft
from pg_generalize._kernels.buildings.graph import LEAST_CORNERS, Graph
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll

# A label is one way to reach a wall. These are the places of its integers.
_WALL: Final = 0
_PARENT: Final = 1
_SIBLING: Final = 2
_COUNT: Final = 3
_INTEGERS: Final = 4
# Without the budget to try every start: how many may fail, and how often the best cycle is
# searched again from another of its walls.
_GUESSES: Final = 6
_RESTARTS: Final = 2


@cython.final
@cython.no_gc
@cython.cclass
class Cycles:
    graph: Graph
    steps: cython.longlong  # The work done so far.
    is_exact: cython.bint  # False once the budget has left a start untried.
    _walls: Walls
    _laps: cython.longlong  # How many times the budget lets it walk round every ring.
    _steps_per_wall: cython.longlong
    _step_limit: cython.longlong  # For this ring. Labels and second walks can make a lap dearer.
    _ring: cython.int
    _first: cython.int  # The ring's first wall.
    _size: cython.int
    _heads: Ints  # For the wall so far after the start, the first of its labels.
    _labels: IntList
    _measures: Floats  # For each label the area, and how far along its wall's anchor it begins.
    _free: cython.int  # A list of labels to use again.
    _best: IntList  # The walls of the ring's best cycle, from the last to the first.
    _best_area: float

    def __init__(self, graph: Graph, budget: cython.longlong) -> None:
        self.graph, self._walls = graph, graph.walls
        self.is_exact = True
        self._laps = budget // (graph.targets.size + graph.walls.count + 1)
        self._steps_per_wall = 2 * budget // (graph.walls.count + 1)
        self._heads = new_ints(graph.walls.count + 1)
        self._labels = IntList(2 * _INTEGERS * graph.walls.count)
        self._measures = new_floats(4 * graph.walls.count)
        self._best = IntList()

    @cython.cfunc
    def solve(self) -> Draft | None:
        """None if some ring has no cycle."""
        walls = self._walls
        draft = Draft(walls, min(walls.count + 1, 64))
        for ring in range(walls.first_ring, walls.ring_stop):
            if not self._add_ring(draft, ring):
                return None
        return draft

    @cython.cfunc
    def solve_again(self, previous: Draft, is_changed: Flags) -> Draft | None:
        """After bans in some rings."""
        draft = Draft(self._walls, previous.order.size + 16)
        for ring in range(self._walls.first_ring, self._walls.ring_stop):
            if not is_changed[ring]:
                draft.add_ring_copy(previous, ring)
            elif not self._add_ring(draft, ring):
                return None
        self.steps += draft.count
        return draft

    @cython.cfunc
    def _add_ring(self, draft: Draft, ring: cython.int) -> cython.bint:
        self._ring, self._first = ring, self._walls.start(ring)
        self._size = self._walls.stop(ring) - self._first
        self._best.size = 0
        if self._walls.footprint.edge_count(ring) == self._size == 3 and self._walls.is_own:
            for wall in range(self._first, self._first + self._size):
                draft.order.push(wall)
            draft.end_ring(0)
            return True
        if self._size < LEAST_CORNERS:
            return False
        self._step_limit = self.steps + self._steps_per_wall * self._size
        cut, width = self._narrowest_cut()
        if width > max(self._laps, 1) or not self._try_all(cut, width):
            self._guess(cut, width)
        count = self._best.size
        if count == 0:
            return False
        least = 0  # A ring is written from its first position.
        for index in range(count):
            if self._best.items[index] < self._best.items[least]:
                least = index
        for index in range(count):
            draft.order.push(self._best.items[(least + count - index) % count])
        draft.end_ring(self._best_area)
        return True

    @cython.cfunc
    def _narrowest_cut(self) -> tuple[cython.int, cython.int]:
        """The first and the number of the fewest walls in a row that no shortcut passes over."""
        graph, size = self.graph, self._size
        best_cut, best_width = 0, size
        farthest = 0
        for offset in range(2 * size):
            poll()
            if offset >= size and 0 < farthest - offset + 1 < best_width:
                best_cut, best_width = offset - size, farthest - offset + 1
            wall = self._first + (offset if offset < size else offset - size)
            if graph.starts[wall + 1] > graph.starts[wall]:
                farthest = max(
                    farthest, offset + graph.span(wall, graph.starts[wall + 1] - 1, size)
                )
        return best_cut, best_width

    @cython.cfunc
    def _try_all(self, cut: cython.int, width: cython.int) -> cython.bint:
        """False if the budget ends it."""
        for offset in range(cut, cut + width):
            if self.steps > self._step_limit or not self._search_from(offset % self._size):
                return False
        return True

    @cython.cfunc
    def _guess(self, cut: cython.int, width: cython.int) -> cython.void:
        """A poor start spoils only the walls near it, so its cycle has a good one opposite."""
        self.is_exact = False
        guesses = min(max(self._laps, _GUESSES), width)
        for guess in range(guesses):
            if self._best.size == 0 and (guess < _GUESSES or self.steps <= self._step_limit):
                self._search_from((cut + guess * width // guesses) % self._size)
        for offset in range(self._size if self._best.size == 0 else 0):
            successor = self._walls.successors.items[self._first + offset]
            if successor != NONE:
                shortcut = self.graph.between(self._first + offset, successor)
                self._walk(offset, shortcut, shortcut + 1)
                break
        for _ in range(min(self._laps + 1, _RESTARTS)):
            if self._best.size > 0:
                self._search_from(self._best.items[self._best.size // 2] - self._first)

    @cython.cfunc
    def _search_from(self, offset: cython.int) -> cython.bint:
        """False if the budget ends it."""
        graph, start = self.graph, self._first + offset
        begin, end = graph.starts[start], graph.starts[start + 1]
        if not self._walk(offset, begin, end):
            for shortcut in range(begin, end):
                if self.steps > self._step_limit:
                    return False
                self._walk(offset, shortcut, shortcut + 1)
        return True

    @cython.cfunc
    def _walk(self, offset: cython.int, begin: cython.int, end: cython.int) -> cython.bint:
        """Once round from a wall, leaving it by one of the shortcuts `begin:end`.

        Only with one does it know where that wall ends. Otherwise the cheapest cycle may turn the
        wall backwards, and then the answer is False.
        """
        graph, walls, size = self.graph, self._walls, self._size
        start = self._first + offset
        for step in range(size + 1):
            self._heads[step] = NONE
        self._labels.size, self._free = 0, NONE
        self._offer(0, start, NONE, 0, 0, 0)
        opening = self._leave(start, begin) if end == begin + 1 else INFINITY
        self.steps += size
        for step in range(size):
            if self._heads[step] == NONE:
                continue
            wall = start + step if offset + step < size else start + step - size
            if step > 0:
                begin, end = graph.starts[wall], graph.starts[wall + 1]
            for shortcut in range(begin, end):
                poll()
                arrival = step + graph.span(wall, shortcut, size)
                if arrival > size:
                    break
                if not graph.banned[shortcut]:
                    leave = self._leave(wall, shortcut)
                    join = max(walls.join, 0.0) if walls.is_own else 0.0
                    if arrival < size or join < opening:
                        self._follow(step, shortcut, arrival, leave, join)
        return self._close(start)

    @cython.cfunc
    @cython.inline
    def _leave(self, wall: cython.int, shortcut: cython.int) -> float:
        """A square wall holds its anchor, which is a point, so it cannot run backwards."""
        if not self._walls.is_own:
            return INFINITY
        self._walls.meet(self._ring, wall, self.graph.targets.items[shortcut])
        return self._walls.leave

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _follow(
        self, step: cython.int, shortcut: cython.int, arrival: cython.int, leave: float, join: float
    ) -> cython.int:
        """Extends each label of a wall by one shortcut."""
        target, added = self.graph.targets.items[shortcut], self.graph.areas[shortcut]
        label = self._heads[step]
        while label != NONE:
            self.steps += 1
            count = self._labels.items[_INTEGERS * label + _COUNT] + 1
            if self._measures[2 * label + 1] < leave and (
                arrival < self._size or count >= LEAST_CORNERS
            ):
                self._offer(arrival, target, label, count, self._measures[2 * label] + added, join)
            label = self._labels.items[_INTEGERS * label + _SIBLING]
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _offer(
        self,
        step: cython.int,
        wall: cython.int,
        parent: cython.int,
        count: cython.int,
        area: float,
        join: float,
    ) -> cython.int:
        """Keeps the labels of a wall that no other beats. None of them is a parent yet."""
        labels = self._labels
        label, previous = self._heads[step], NONE
        while label != NONE:
            at = _INTEGERS * label
            old_count, sibling = labels.items[at + _COUNT], labels.items[at + _SIBLING]
            old_area, old_join = self._measures[2 * label], self._measures[2 * label + 1]
            if old_join <= join and _is_no_dearer(old_count, old_area, count, area):
                return 0
            if join <= old_join and _is_no_dearer(count, area, old_count, old_area):
                if previous == NONE:
                    self._heads[step] = sibling
                else:
                    labels.items[_INTEGERS * previous + _SIBLING] = sibling
                labels.items[at + _SIBLING], self._free = self._free, label
            else:
                previous = label
            label = sibling
        label = self._new_label()
        at = _INTEGERS * label
        labels.items[at + _WALL], labels.items[at + _PARENT] = wall, parent
        labels.items[at + _COUNT], labels.items[at + _SIBLING] = count, self._heads[step]
        self._measures[2 * label], self._measures[2 * label + 1] = area, join
        self._heads[step] = label
        return 0

    @cython.cfunc
    @cython.inline
    def _new_label(self) -> cython.int:
        label = self._free
        if label != NONE:
            self._free = self._labels.items[_INTEGERS * label + _SIBLING]
            return label
        label = self._labels.size // _INTEGERS
        for _ in range(_INTEGERS):
            self._labels.push(NONE)
        if 2 * label == len(self._measures):
            self._measures = grown_floats(self._measures, 2 * (label + label // 2 + 8))
        return label

    @cython.cfunc
    def _close(self, start: cython.int) -> cython.bint:
        """Keeps the cheapest cycle found if it is the best yet. False if it turns `start`."""
        labels = self._labels
        count = self._best.size if self._best.size > 0 else self._size + 1
        area, last = self._best_area, NONE
        label = self._heads[self._size]
        while label != NONE:
            found = labels.items[_INTEGERS * label + _COUNT]
            if not _is_no_dearer(count, area, found, self._measures[2 * label]):
                count, area, last = found, self._measures[2 * label], label
            label = labels.items[_INTEGERS * label + _SIBLING]
        if last == NONE:
            return True
        label = last
        for _ in range(count - 1):
            label = labels.items[_INTEGERS * label + _PARENT]
        opening = self.graph.between(start, labels.items[_INTEGERS * label + _WALL])
        if self._measures[2 * last + 1] >= self._leave(start, opening):
            return False
        self._best.size, self._best_area = 0, area
        for _ in range(count):
            poll()
            self._best.push(labels.items[_INTEGERS * last + _WALL])
            last = labels.items[_INTEGERS * last + _PARENT]
        return True


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _is_no_dearer(
    count: cython.int, area: float, other_count: cython.int, other_area: float
) -> cython.bint:
    """A path that may close with too few walls is no match for a longer one."""
    if count == other_count:
        return area <= other_area
    return LEAST_CORNERS - 1 <= count < other_count
