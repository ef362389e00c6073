"""The fewest shortcuts from one vertex to another, level by level.

A level is searched in full while the budget lasts. Each source looks only at the vertices that
nothing has reached, until its cone is empty. The latest source goes first, and leaves the others
few of those.

A level that the budget cuts short gets a quick search instead: a few of the latest sources each
take a few of their furthest targets. The frontier always does, at a cost in proportion to how far
it gets, and the others have a budget of their own. Both budgets grow with the frontier, so one
costly place does not spoil the rest of the track.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.tracks.cone import Cone
from pg_generalize._kernels.tracks.shortcuts import WITNESSES, Shortcuts
from pg_generalize._kernels.tracks.track import Trajectory

# For each vertex: once at the start, and once more when the frontier passes it.
FULL_WORK = 40
QUICK_WORK = 100

_QUICK_SOURCES: Final = 32
_QUICK_TARGETS: Final = 4
# For each vertex that a quick search looks at. Past this, each chord is half as long as the last.
_QUICK_TEST_WORK: Final = 16
_MIN_SPAN: Final = 32


@cython.final
@cython.no_gc
@cython.cclass
class ShortcutSearch:
    track: Trajectory
    shortcuts: Shortcuts
    cone: Cone
    first: cython.int  # The vertices to join.
    last: cython.int
    frontier: cython.int
    levels: Ints  # Of each vertex that is reached, plus 1.
    parents: Ints  # Where the shortcut that reached it starts.
    unreached: Ints  # A union-find: leads to the first vertex from here on that is not reached.
    targets: IntList  # What the current source's cone let through.
    level_size: cython.int  # Of the level being built.
    lower_bound: cython.int  # On the shortcuts of any path.
    quick: Work  # The budget of quick searches. That of full ones is the track's.
    full_work: cython.int  # FULL_WORK and QUICK_WORK, as C numbers.
    quick_work: cython.int

    def __init__(
        self, shortcuts: Shortcuts, first: cython.int, last: cython.int, spare: cython.longlong
    ) -> None:
        """`spare` is work on top of that for each vertex."""
        self.track = shortcuts.track
        self.shortcuts = shortcuts
        self.cone = Cone(self.track)
        self.first, self.last, self.frontier = first, last, first
        self.levels = new_ints(last + 1)
        self.parents = new_ints(last + 1)
        self.unreached = new_ints(last + 2)
        for vertex in range(first, last + 2):
            self.unreached[vertex] = vertex
        self.targets = IntList()
        self.full_work, self.quick_work = FULL_WORK, QUICK_WORK
        self.track.work.allow(spare + self.full_work * (last - first))
        self.quick = Work(0)

    @cython.cfunc
    def path(self) -> Ints:
        """Its vertices, with both ends."""
        self._reach(self.first, self.first)
        self.lower_bound = 1
        if self.shortcuts.exists(self.first, self.last):
            self._reach(self.last, self.first)
        else:
            self.lower_bound = 2
            self._search()
        path = new_ints(self.levels[self.last])
        vertex = self.last
        for rank in range(len(path) - 1, -1, -1):
            path[rank] = vertex
            vertex = self.parents[vertex]
        return path

    @cython.cfunc
    def _search(self) -> cython.void:
        track = self.track
        is_complete: cython.bint = True
        while self.frontier < self.last:
            latest, size = self.frontier, self.level_size
            self.level_size = 0
            if is_complete:
                self.lower_bound = max(self.lower_bound, self.levels[latest])
            if not self._search_fully(latest, size):
                is_complete = False
                before = track.work.spent
                self._search_quickly(latest, size)
                track.work.limit += track.work.spent - before

    @cython.cfunc
    def _search_fully(self, source: cython.int, size: cython.int) -> cython.bint:
        """From the `size` vertices in the level of `source`. False if the budget ran out."""
        level = self.levels[source]
        while size > 0 and self.frontier < self.last:
            poll()
            self.track.work.add(1)
            if self.track.work.is_over():
                return False
            if self.levels[source] == level:
                size -= 1
                if not self._reach_all_from(source):
                    return False
            source -= 1
        return True

    @cython.cfunc
    def _search_quickly(self, source: cython.int, size: cython.int) -> cython.void:
        level = self.levels[source]
        size = min(size, _QUICK_SOURCES)
        while size > 0 and self.frontier < self.last:
            poll()
            before = self.track.work.spent
            self.track.work.add(1)
            if self.levels[source] == level:
                size -= 1
                self._reach_furthest_from(source)
            self.quick.add(self.track.work.spent - before)
            if self.quick.is_over():
                break
            source -= 1

    @cython.cfunc
    def _reach_all_from(self, source: cython.int) -> cython.bint:
        self.cone.open_at(source)
        seen, span = source, self._first_span(source)
        while seen < self.last and not self.cone.is_empty and self.frontier < self.last:
            seen = self._find_targets(seen, min(source + span, self.last))
            span *= 2
            while self.targets.size > 0 and self.frontier < self.last:
                if self.track.work.is_over():
                    return False
                self._try_furthest_target()
            if self.track.work.is_over():
                return False
        return True

    @cython.cfunc
    def _reach_furthest_from(self, source: cython.int) -> cython.void:
        self.cone.open_at(source)
        seen, span = source, self._first_span(source)
        while seen < self.last and not self.cone.is_empty:
            seen = self._find_targets(seen, min(source + span, self.last))
            limit = self.track.work.spent + _QUICK_TEST_WORK * cython.cast(cython.longlong, span)
            found: cython.int = 0
            while self.targets.size > 0 and found < _QUICK_TARGETS and self.frontier < self.last:
                target = self.targets.items[self.targets.size - 1]
                found += self._try_furthest_target()
                if self.track.work.spent > limit:
                    self._drop_targets_after(source + (target - source + 1) // 2)
            if self.frontier - source < span // 4 or self.frontier == self.last:
                break
            span *= 4

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _drop_targets_after(self, vertex: cython.int) -> cython.int:
        while self.targets.size > 0 and self.targets.items[self.targets.size - 1] > vertex:
            self.targets.pop()
        return 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _first_span(self, source: cython.int) -> cython.int:
        return 2 * (self.frontier - source) + _MIN_SPAN

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _find_targets(self, seen: cython.int, horizon: cython.int) -> cython.int:
        """Lists those after `seen` and up to `horizon`, and returns that."""
        cone = self.cone
        self.targets.size = 0
        self._narrow_between(cone.apex, seen + 1)
        while not cone.is_empty:
            poll()
            vertex = self._first_unreached(seen + 1)
            if vertex > horizon:
                break
            if vertex > seen + 1:
                self._narrow_between(seen, vertex)
            if not cone.is_empty and cone.narrow(vertex, True):
                self.targets.push(vertex)
            seen = vertex
        return horizon

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _narrow_between(self, low: cython.int, high: cython.int) -> cython.int:
        """By the few vertices between these that are likely to matter."""
        if high - low > 1:
            self.cone.narrow((low + high) // 2, False)
            for slot in range(WITNESSES):
                witness = self.shortcuts.early[slot]
                if low < witness < high and not self.cone.is_empty:
                    self.cone.narrow(witness, False)
        return 0

    @cython.cfunc
    def _try_furthest_target(self) -> cython.bint:
        poll()
        target = self.targets.pop()
        if not self.shortcuts.exists(self.cone.apex, target):
            return False
        self._reach(target, self.cone.apex)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _reach(self, vertex: cython.int, parent: cython.int) -> cython.int:
        self.levels[vertex] = self.levels[parent] + 1
        self.parents[vertex] = parent
        self.unreached[vertex] = vertex + 1
        self.level_size += 1
        if vertex > self.frontier:
            passed: cython.longlong = vertex - self.frontier
            self.track.work.limit += self.full_work * passed
            self.quick.limit += self.quick_work * passed
            self.frontier = vertex
        return 0

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _first_unreached(self, vertex: cython.int) -> cython.int:
        while self.unreached[vertex] != vertex:
            self.unreached[vertex] = self.unreached[self.unreached[vertex]]
            vertex = self.unreached[vertex]
        return vertex
