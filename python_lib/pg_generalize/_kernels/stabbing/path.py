"""The path with the fewest links, with turns anywhere or in tubes (Theorems 9 and 16).

The levels are found for a subsequence of the objects. After each, the last links of the best path
are checked against all objects, and at the end the whole path is. Objects that it fails join the
subsequence, and the levels that would have seen them are found again.
"""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import dot, length, scaled
from pg_generalize._kernels.stabbing.constants import BETWEEN, BOUNCE, ENTRY, EXIT, FREE, RAY
from pg_generalize._kernels.stabbing.levels import Level, Levels
from pg_generalize._kernels.stabbing.line_finder import LineFinder
from pg_generalize._kernels.stabbing.plane import MARGIN
from pg_generalize._kernels.stabbing.route import Route
from pg_generalize._kernels.stabbing.subsequence import Subsequence
from pg_generalize._kernels.stabbing.window import TurnWindow

_RECENT_LINKS: Final = 3
# Whenever a level has been found this often, its gaps are all halved, which bounds the attempts.
_PATIENCE = 64


@cython.cfunc
def fewest_links(finder: LineFinder, in_tubes: cython.bint) -> Route:
    reach = finder.find(0, finder.objects.count) - 1
    if reach < finder.objects.count - 1:
        return _StabbingSearch(finder, in_tubes).run()
    route = Route()
    route.add_link(finder, 0, reach)
    return route


@cython.final
@cython.cclass
class _StabbingSearch:
    chosen: Subsequence
    levels: Levels
    horizons: IntList  # For each level, the last source that it needs to see.
    attempts: IntList  # How often each level has been found.

    def __init__(self, finder: LineFinder, in_tubes: cython.bint) -> None:
        self.chosen = Subsequence(finder)
        self.levels = Levels(self.chosen, in_tubes)
        self.horizons = IntList()
        self.attempts = IntList()

    @cython.cfunc
    def run(self) -> Route:
        chosen = self.chosen
        while True:
            level = self._add_level()
            source = chosen.sources.items[level.reach]
            self._check_recent_links(level)
            if chosen.is_stale():
                self._drop_stale()
            elif source == chosen.whole.count - 1:
                route = self._trace_back(level, 0)
                if not chosen.is_stale():
                    return route.reversed()
                self._drop_stale()
            elif level.reach == chosen.objects.count - 1:
                # The link gets to its horizon, and maybe past it.
                self.horizons.items[level.number] = chosen.look_ahead(
                    source, self._length(level.number)
                )
                self._drop_stale()

    @cython.cfunc
    def _drop_stale(self) -> cython.void:
        self.levels.keep_before(self.chosen.drop_stale())

    @cython.cfunc
    def _length(self, number: cython.int) -> cython.int:
        """How many objects this level is the first to reach."""
        sources, reaches = self.chosen.sources, self.levels.reaches
        before: cython.int = sources.items[reaches.items[number - 1]] if number else 0
        return sources.items[reaches.items[number]] - before

    @cython.cfunc
    def _add_level(self) -> Level:
        chosen, reaches = self.chosen, self.levels.reaches
        number = reaches.size
        first = chosen.sources.items[reaches.items[number - 1] + 1] if number else 0
        if number == self.horizons.size:
            self.horizons.push(chosen.look_ahead(first, self._length(number - 1) if number else 0))
            self.attempts.push(0)
            self._drop_stale()
        chosen.extend(self.horizons.items[number])
        self.attempts.items[number] += 1
        return self.levels.add()

    @cython.cfunc
    def _check_recent_links(self, level: Level) -> cython.void:
        chosen, reaches = self.chosen, self.levels.reaches
        oldest: cython.int = max(level.number + 1 - _RECENT_LINKS, 0)
        first = reaches.items[oldest - 2] if oldest >= 2 else 0
        last: cython.int = min(level.reach + 1, chosen.objects.count - 1)
        if not chosen.skips(first, last):
            return
        self._trace_back(level, oldest)
        if chosen.is_stale() and self.attempts.items[level.number] % _PATIENCE == 0:
            chosen.halve_gaps(first, last)

    @cython.cfunc
    def _trace_back(self, level: Level, oldest: cython.int) -> Route:
        """The vertices of the level's best path, from its end to the level numbered `oldest`.

        Checks each link, and the route is of no use if that makes the subsequence stale.
        """
        chosen = self.chosen
        whole, sources = chosen.whole, chosen.sources.items
        route = Route()
        after: TurnWindow = level.best  # The window at the end of the link at hand.
        end: float = INFINITY
        route.add_crossing(
            whole, sources[level.reach], EXIT, after.parent_direction, after.parent_offset
        )
        while after.level >= oldest:
            poll()
            direction, offset = after.parent_direction, after.parent_offset
            window: TurnWindow = self.levels.get(after.level).windows[after.parent]
            item = window.item
            if window.kind == FREE:
                chosen.check_link(item, after.item - 1, direction, offset, -INFINITY, end)
                route.add_crossing(whole, sources[item], ENTRY, direction, offset)
                if item == 0:
                    break
                route.add_crossing(
                    whole, sources[item - 1], EXIT, window.parent_direction, window.parent_offset
                )
                end = INFINITY
            else:
                turn = window.crossing(chosen.objects, direction, offset)
                chosen.check_link(
                    item, after.item - 1, direction, offset, dot(direction, turn), end
                )
                self._add_turn(route, window, turn)
                end = dot(window.parent_direction, turn)
            chosen.check_turn(item - 1, window.parent_direction, window.parent_offset, end)
            after = window
        return route

    @cython.cfunc
    def _add_turn(self, route: Route, window: TurnWindow, turn: Vector) -> cython.void:
        if window.kind != RAY:
            self.levels.find_parent(window, turn)
        following = route.point(route.points.count - 1)
        if window.kind == BOUNCE and length(following - turn) < MARGIN:
            # The link only has to cross the boundary, but it needs some length to do so.
            turn += scaled(window.parent_direction, 3 * MARGIN)
        route.add(turn, self.chosen.sources.items[window.item - 1], BETWEEN)
