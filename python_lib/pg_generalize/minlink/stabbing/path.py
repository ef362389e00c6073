"""The path with the fewest links, with turns anywhere or in tubes (§4.3, §4.5).

Each level adds a link. A beam from each of the level's windows finds how far that many links get,
and the wedges of the objects that they are the first to reach give the next level's windows.
"""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.minlink.stabbing.beam import Beam
from cython.cimports.pg_generalize.minlink.stabbing.forecast import will_exceed
from cython.cimports.pg_generalize.minlink.stabbing.frontier import Frontier
from cython.cimports.pg_generalize.minlink.stabbing.line import LineFinder
from cython.cimports.pg_generalize.minlink.stabbing.objects import Objects
from cython.cimports.pg_generalize.minlink.stabbing.pairs import are_apart
from cython.cimports.pg_generalize.minlink.stabbing.plane import (
    MARGIN,
    NOISE,
    Vector,
    between,
    cross,
    dot,
    left,
    length,
    scaled,
)
from cython.cimports.pg_generalize.minlink.stabbing.route import Route
from cython.cimports.pg_generalize.minlink.stabbing.terms import (
    BETWEEN,
    BOUNCE,
    ENTRY,
    EXIT,
    FREE,
    HIGH,
    LOW,
    RAY,
    RIM,
)
from cython.cimports.pg_generalize.minlink.stabbing.window import Window
from cython.cimports.pg_generalize.minlink.stabbing.window_maker import WindowMaker

from pg_generalize._errors import LimitError

# Counted in cells that were cut.
_MAX_WORK_PER_LINK = 50_000_000
# The work of a link is forecast after this part of the limit, and whenever it has doubled.
_FORECAST_AFTER = 1 / 64
# Windows and lists of spans.
_MAX_KEPT = 3_000_000
# A link that passes more objects is followed to its end first, to see which wedges matter.
_SHORT_LINK = cython.declare(cython.int, 2000)


@cython.cfunc
def fewest_links(finder: LineFinder, in_tubes: cython.bint) -> Route:
    reach = finder.find(0, finder.objects.count) - 1
    if reach < finder.objects.count - 1:
        return _Search(finder, in_tubes).run(reach)
    route = Route()
    route.add_link(finder, 0, reach)
    return route


@cython.final
@cython.cclass
class _Search:
    finder: LineFinder
    objects: Objects
    beam: Beam
    frontier: Frontier
    maker: WindowMaker
    windows: list[Window]  # Those that a later link may lead back to.
    level_starts: IntList
    reach: cython.int  # The last object visited so far.
    best: Window  # A free window after that object, whose parent is a link that gets there.
    best_detour: float
    max_work: cython.int
    max_kept: cython.int

    def __init__(self, finder: LineFinder, in_tubes: cython.bint) -> None:
        self.finder = finder
        self.objects = finder.objects
        self.beam = Beam(finder.objects, finder.beam.order)
        self.frontier = Frontier(self.beam)
        self.maker = WindowMaker(self.beam, in_tubes)
        self.max_work, self.max_kept = _MAX_WORK_PER_LINK, _MAX_KEPT
        self.windows = []
        self.level_starts = IntList()

    @cython.cfunc
    def run(self, first_reach: cython.int) -> Route:
        self.reach = first_reach
        self.best = Window(FREE, first_reach + 1)
        self.best.parent = 0
        self.best.parent_way, self.best.parent_offset = self.finder.way, self.finder.offset
        self.windows.append(Window(FREE, 0))
        self.level_starts.push(0)
        first_new = self._first_useful(0)
        self._record_level(first_new)
        while True:
            for item in range(self.reach, first_new - 1, -1):
                self.frontier.add_windows(item, self.maker)
                self._check_limits(len(self.maker.windows))
            first_new = self.reach + 1
            # With one link more, a path can get to any point of the next object.
            free = self.best
            self._advance(self.maker.windows)
            if self.reach == self.objects.count - 1:
                return self._trace_back()
            is_long: cython.bint = self.reach - first_new >= _SHORT_LINK
            first_new = self._first_useful(first_new)
            if is_long:
                self._record_level(first_new)
            self.maker.windows = [free]

    @cython.cfunc
    @cython.exceptval(-1)
    def _first_useful(self, first: cython.int) -> cython.int:
        """From turns before this object, not even a free line gets past the reach."""
        step = 8
        while self.reach - step > first:
            if self.finder.find(self.reach - step, self.reach + 2) < self.reach + 2:
                useful: cython.int = self.reach - step
                earliest = useful
                # The rim of an earlier object may still bound that wedge.
                while earliest > first and not are_apart(self.objects, earliest - 1, useful):
                    poll()
                    earliest -= 1
                return earliest
            step *= 2
        return first

    @cython.cfunc
    def _advance(self, candidates: list[Window]) -> cython.void:
        self.frontier.spans.clear()
        first_forecast: cython.longlong = int(self.max_work * _FORECAST_AFTER)
        # After a costly link, even the first beam of this one may take long.
        next_forecast: cython.longlong = first_forecast - self.beam.sieve.work
        self.beam.sieve.work = 0
        level = self.level_starts.push(len(self.windows))
        reached = self.reach
        last: cython.int = self.objects.count - 1
        for index in range(len(candidates)):
            window: Window = candidates[index]
            # The latest turns come first. Once the end is reached, a few are choice enough.
            if self.reach == last and window.item < reached:
                return
            window.level = level
            self._check_limits(0)
            if self.beam.sieve.work > next_forecast:
                next_forecast = max(first_forecast, 2 * self.beam.sieve.work)
                if will_exceed(self.beam, self.finder, candidates[index:], reached, self.max_work):
                    self._refuse_work("would take")
            if not self.beam.may_reach(window, reached + 1):
                continue
            self.frontier.has_grown = False
            end = self._follow(
                window, len(self.windows), reached + 1, min(reached + _SHORT_LINK, last - 1), last
            )
            is_best: cython.bint = end > reached and end >= self.reach and self._offer(window, end)
            if is_best or self.frontier.has_grown or end > reached + _SHORT_LINK:
                self.windows.append(window)

    @cython.cfunc
    def _record_level(self, first: cython.int) -> cython.void:
        self.frontier.spans.clear()
        for index in range(self.level_starts.items[self.level_starts.size - 1], len(self.windows)):
            self._follow(self.windows[index], index, first, self.reach, self.reach)

    @cython.cfunc
    @cython.exceptval(-1)
    def _follow(
        self,
        window: Window,
        index: cython.int,
        first: cython.int,
        last: cython.int,
        stop: cython.int,
    ) -> cython.int:
        """Records the beam at the objects `first` to `last`. Returns the last that it visits."""
        self.beam.start(window)
        for item in range(window.item, stop + 1):
            if not self.beam.visit(item):
                return item - 1
            if first <= item <= last:
                self.frontier.record(item, index)
            self._check_limits(len(self.frontier.spans))
        return stop

    @cython.cfunc
    @cython.exceptval(-1)
    def _offer(self, window: Window, end: cython.int) -> cython.bint:
        """Of the links that get furthest, keeps one that turns near the object before it."""
        lines = self.beam.lines
        lines.pick_middle()
        detour: float = INFINITY
        if window.kind != FREE:
            turn = window.crossing(self.objects, lines.way, lines.offset)
            detour = length(turn - self.objects.place(window.item - 1))
        if end > self.reach or detour < self.best_detour:
            self.reach, self.best_detour = end, detour
            self.best = Window(FREE, end + 1)
            self.best.parent = len(self.windows)
            self.best.parent_way, self.best.parent_offset = lines.way, lines.offset
            return True
        return False

    @cython.cfunc
    def _check_limits(self, pending: cython.int) -> cython.void:
        if self.beam.sieve.work > self.max_work:
            self._refuse_work("takes")
        if len(self.windows) + pending > self.max_kept:
            raise LimitError(
                f"objects offer more than {_MAX_KEPT} stretches to turn on",
                "Use turns => 'objects', or split the sequence.",
            )

    @cython.cfunc
    def _refuse_work(self, takes: str) -> cython.void:
        raise LimitError(
            f"objects are too dense: one link {takes} more than {_MAX_WORK_PER_LINK} steps",
            "Use turns => 'objects', fewer objects or a smaller radius.",
        )

    @cython.cfunc
    def _trace_back(self) -> Route:
        objects = self.objects
        route = Route()
        link = self.best
        route.add_crossing(objects, self.reach, EXIT, link.parent_way, link.parent_offset)
        while link.parent > 0:
            poll()
            way, offset = link.parent_way, link.parent_offset
            link = self.windows[link.parent]
            item = link.item
            if link.kind == FREE:
                route.add_crossing(objects, item, ENTRY, way, offset)
                route.add_crossing(objects, item - 1, EXIT, link.parent_way, link.parent_offset)
            else:
                turn = link.crossing(objects, way, offset)
                if link.kind != RAY:
                    self._find_parent(link, turn)
                following = route.point(route.points.count - 1)
                if link.kind == BOUNCE and length(following - turn) < MARGIN:
                    # The link only has to cross the rim, but it needs some length to do so.
                    turn += scaled(link.parent_way, 3 * MARGIN)
                route.add(turn, item - 1, BETWEEN)
        route.add_crossing(objects, 0, ENTRY, link.parent_way, link.parent_offset)
        return route.reversed()

    @cython.cfunc
    def _find_parent(self, window: Window, turn: Vector) -> cython.void:
        """A stretch of rim merges many beams. Follows them again to find one through the turn."""
        beam, sieve = self.beam, self.beam.sieve
        sieve.work = 0
        arrival = -window.normal_at(self.objects, turn)
        most_room: float = -INFINITY
        starts = self.level_starts.view()
        for index in range(starts[window.level - 1], starts[window.level]):
            parent: Window = self.windows[index]
            last = window.wedge
            if parent.item > last or self._follow(parent, index, 0, -1, last) < last:
                continue
            if not (beam.find_arrivals() if window.kind == RIM else beam.find_bounces()):
                continue
            for cell in range(beam.rim.count):
                sieve.cut_through(beam.rim, cell, turn)
                sieve.add_cut(left(arrival))
                sieve.add_cut(-left(arrival))
                for half in range(2 * sieve.cut_count - 1):
                    way = between(sieve.cut_at(half // 2), sieve.cut_at((half + 1) // 2), 0.5)
                    offset = cross(way, turn)
                    room: float = min(
                        offset - beam.rim.limit(cell, LOW, way),
                        beam.rim.limit(cell, HIGH, way) - offset,
                        dot(way, arrival),
                    )
                    if room > most_room:
                        most_room = room
                        window.parent, window.parent_way, window.parent_offset = index, way, offset
            if most_room > NOISE:
                return
        if most_room < -MARGIN:
            raise RuntimeError("no link leads to a turn of the stabbing path")
