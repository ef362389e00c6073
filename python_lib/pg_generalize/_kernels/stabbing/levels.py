"""How far each number of links can get (§4.3, §4.5).

Each level adds a link. A beam from each of the level's windows finds how far that many links get,
and the wedges of the objects that they are the first to reach give the next level's windows.

A level follows from the one before it and from the objects up to the first that it fails to reach,
and from nothing else. So it can be forgotten, and made again when the path is traced back.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, length
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.stabbing.beam import Beam
from pg_generalize._kernels.stabbing.constants import ARRIVAL, FREE, HIGH, LOW
from pg_generalize._kernels.stabbing.frontier import Frontier
from pg_generalize._kernels.stabbing.line_finder import LineFinder
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import are_apart
from pg_generalize._kernels.stabbing.plane import MARGIN, NOISE, between
from pg_generalize._kernels.stabbing.subsequence import Subsequence
from pg_generalize._kernels.stabbing.window import TurnWindow
from pg_generalize._kernels.stabbing.window_maker import WindowMaker

# Counted in cells that were cut.
_MAX_WORK_PER_LINK = 60_000_000
# Past this many windows, which take 50 MB, only one level in `_STRIDE` stays in memory.
_MAX_KEPT = 300_000
_STRIDE: Final = 32
# A level itself takes as much room as this many windows.
_LEVEL_SIZE: Final = 2


@cython.final
@cython.cclass
class Level:
    windows: list[TurnWindow]  # Those that a later link may lead back to.
    best: TurnWindow  # A free window after `reach`, whose parent is a link that gets there.
    free: TurnWindow  # The previous level's best. One more link gets to any point of its object.
    detour: float  # How far the link to `best` starts from the object before it.
    number: cython.int  # How many links come before this one.
    first: cython.int  # The first item after which a turn is of use.
    reach: cython.int  # The last item that is visited.
    kept: cython.longlong  # How many windows all levels up to this one hold.

    def __init__(self, number: cython.int, reach: cython.int, free: TurnWindow) -> None:
        self.number = number
        self.windows = []
        self.first = 0
        self.reach = reach
        self.best = free
        self.detour = INFINITY
        self.free = free
        self.kept = 0


@cython.final
@cython.cclass
class Levels:
    _chosen: Subsequence
    _objects: Objects
    _finder: LineFinder
    _beam: Beam
    _frontier: Frontier
    _next_frontier: Frontier
    _maker: WindowMaker
    _levels: list[Level | None]  # None for one that is forgotten.
    _recorded: Level | None  # The level whose wedges `_frontier` holds.
    reaches: IntList  # Of all levels, even the forgotten.
    _work: Work
    _max_kept: cython.longlong

    def __init__(self, chosen: Subsequence, in_tubes: cython.bint) -> None:
        self._chosen = chosen
        self._objects = chosen.objects
        self._finder = LineFinder(chosen.objects, chosen.finder.beam.order)
        self._beam = self._finder.beam
        self._beam.share_memory(chosen.finder.beam)
        self._frontier = Frontier(self._beam)
        self._recorded = None
        self._next_frontier = Frontier(self._beam)
        self._maker = WindowMaker(chosen, self._beam, in_tubes)
        self._levels = []
        self.reaches = IntList()
        self._max_kept = _MAX_KEPT
        self._work = Work(
            _MAX_WORK_PER_LINK,
            "objects are too dense: one link takes more than {} steps",
            "Use turns => 'objects', fewer objects or a smaller radius.",
        )

    @cython.cfunc
    def add(self) -> Level:
        number = self.reaches.size
        level = self._level_after(self.get(number - 1)) if number else self._first_level()
        self._levels.append(level)
        self.reaches.push(level.reach)
        self._forget(number - _STRIDE)
        return level

    @cython.cfunc
    def keep_before(self, item: cython.int) -> cython.void:
        """The objects are about to change from `item` on. Drops the levels that have seen those."""
        reaches = self.reaches
        while reaches.size and reaches.items[reaches.size - 1] + 1 >= item:
            poll()
            reaches.pop()
            self._levels.pop()
        self._beam.clipper.crossed_a = -1

    @cython.cfunc
    def get(self, number: cython.int) -> Level:
        """Finds a forgotten level again, and forgets those that the way back has passed."""
        known = number
        level: Level | None = self._levels[known]
        while level is None:
            known -= 1
            level = self._levels[known]
        if known < number:
            for later in range(number + 1, min(number + 2 * _STRIDE, self.reaches.size)):
                self._forget(later)
            for missing in range(known + 1, number + 1):
                level = self._level_after(level)
                self._levels[missing] = level
        return level

    @cython.cfunc
    def _forget(self, number: cython.int) -> cython.void:
        if number > 0 and number % _STRIDE:
            level: Level | None = self._levels[number]
            if level is not None and level.kept > self._max_kept:
                self._levels[number] = None

    @cython.cfunc
    def _first_level(self) -> Level:
        finder = self._finder
        start = TurnWindow(FREE, 0)
        level = Level(0, finder.find(0, self._objects.count) - 1, start)
        level.windows.append(start)
        level.best = _free_window(level, 0, finder.direction, finder.offset)
        level.first = self._first_useful(0, level.reach)
        return level

    @cython.cfunc
    def _level_after(self, previous: Level) -> Level:
        maker, reached = self._maker, previous.reach
        if self._recorded is not previous:
            self._record(previous)
        self._next_frontier.wedges.clear()
        self._beam.clipper.work = maker.work = 0
        maker.last_item = reached + 1
        level = Level(previous.number + 1, reached, previous.best)
        if previous.number > 0:
            self._try(previous.free, level, reached)
        for item in range(reached, previous.first - 1, -1):
            # The latest turns come first. Once the end is reached, a few are choice enough.
            if level.reach == self._objects.count - 1 and item + 1 < reached:
                break
            self._beam.release()
            maker.windows = []
            self._frontier.add_windows(item, maker)
            self._work.check(max(self._beam.clipper.work, self._maker.work))
            window: TurnWindow
            for window in maker.windows:
                window.level = previous.number
                self._try(window, level, reached)
        maker.windows = []
        level.first = self._first_useful(reached + 1, level.reach)
        level.kept = previous.kept + len(level.windows) + _LEVEL_SIZE
        self._frontier, self._next_frontier = self._next_frontier, self._frontier
        self._recorded = level
        return level

    @cython.cfunc
    def _try(self, window: TurnWindow, level: Level, reached: cython.int) -> cython.void:
        """Keeps the window if its beam adds to the level."""
        if not self._beam.may_reach(window, reached + 1):
            return
        last: cython.int = self._objects.count - 1
        self._next_frontier.has_grown = False
        end = self._follow(window, len(level.windows), reached + 1, last - 1, last)
        is_best: cython.bint = end > reached and self._offer(window, level, end)
        if is_best or self._next_frontier.has_grown:
            level.windows.append(window)

    @cython.cfunc
    def _first_useful(self, first: cython.int, reach: cython.int) -> cython.int:
        """From turns before this object, not even a free line gets past the reach."""
        step = 8
        while reach - step > first and reach + 1 < self._objects.count:
            if self._finder.find(reach - step, reach + 2) < reach + 2:
                useful: cython.int = reach - step
                earliest = useful
                # The boundary of an earlier object may still bound that wedge.
                while earliest > first and not are_apart(self._objects, earliest - 1, useful):
                    poll()
                    earliest -= 1
                return earliest
            step *= 2
        return first

    @cython.cfunc
    def _record(self, level: Level) -> cython.void:
        """Finds a level's wedges again, from the windows that it kept."""
        self._next_frontier.wedges.clear()
        self._beam.clipper.work = 0
        for index in range(len(level.windows)):
            self._follow(level.windows[index], index, level.first, level.reach, level.reach)
        self._frontier, self._next_frontier = self._next_frontier, self._frontier

    @cython.cfunc
    def _follow(
        self,
        window: TurnWindow,
        index: cython.int,
        first: cython.int,
        last: cython.int,
        stop: cython.int,
    ) -> cython.int:
        """Records the beam at the objects `first` to `last`. Returns the last that it visits."""
        self._beam.start(window)
        for item in range(window.item, stop + 1):
            if not self._beam.visit(item):
                return item - 1
            if first <= item <= last:
                self._next_frontier.record(item, index)
            self._work.check(max(self._beam.clipper.work, self._maker.work))
        return stop

    @cython.cfunc
    def _offer(self, window: TurnWindow, level: Level, end: cython.int) -> cython.bint:
        """Of the links that get furthest, keeps one that turns near the object before it."""
        if end < level.reach:
            return False
        lines = self._beam.lines
        lines.pick_middle()
        detour: float = INFINITY
        if window.kind != FREE and not self._chosen.skips(window.item - 1, window.item):
            turn = window.crossing(self._objects, lines.direction, lines.offset)
            detour = length(turn - self._objects.place(window.item - 1))
        if end == level.reach and detour >= level.detour:
            return False
        level.reach, level.detour = end, detour
        level.best = _free_window(level, len(level.windows), lines.direction, lines.offset)
        return True

    @cython.cfunc
    def find_parent(self, window: TurnWindow, turn: Vector) -> cython.void:
        """An arrival or a bounce merges many beams. Finds one of them that leads to the turn."""
        parents = self.get(window.level).windows
        beam, clipper = self._beam, self._beam.clipper
        clipper.work = 0
        arrival = -window.normal_at(self._objects, turn)
        most_room: float = -INFINITY
        for index in range(len(parents)):
            parent: TurnWindow = parents[index]
            last = window.wedge
            if parent.item > last or self._follow(parent, index, 0, -1, last) < last:
                continue
            if not (beam.find_arrivals() if window.kind == ARRIVAL else beam.find_bounces()):
                continue
            for cell in range(beam.boundary_lines.count):
                clipper.cut_through(beam.boundary_lines, cell, turn)
                clipper.add_cut(left(arrival))
                clipper.add_cut(-left(arrival))
                for half in range(2 * clipper.cut_count - 1):
                    direction = between(
                        clipper.cut_at(half // 2), clipper.cut_at((half + 1) // 2), 0.5
                    )
                    offset = cross(direction, turn)
                    room: float = min(
                        offset - beam.boundary_lines.offset_at(cell, LOW, direction),
                        beam.boundary_lines.offset_at(cell, HIGH, direction) - offset,
                        dot(direction, arrival),
                    )
                    if room > most_room:
                        most_room = room
                        window.parent = index
                        window.parent_direction, window.parent_offset = direction, offset
            if most_room > NOISE:
                return
        if most_room < -MARGIN:
            raise RuntimeError("no link leads to a turn of the stabbing path")


@cython.cfunc
def _free_window(level: Level, parent: cython.int, direction: Vector, offset: float) -> TurnWindow:
    """After the level's reach, which this line from one of its windows gets to."""
    window = TurnWindow(FREE, level.reach + 1)
    window.level, window.parent = level.number, parent
    window.parent_direction, window.parent_offset = direction, offset
    return window
