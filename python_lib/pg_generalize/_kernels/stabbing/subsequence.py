"""The objects that the search for a path gets to see. Where links are long, few of them bind.

A path through all objects is also one through a subsequence, if the tube of a gap is the convex
hull of the objects that it skips and the two around it. So the subsequence needs no more links. If
its best path turns in no gap and visits the skipped objects too, that path has the fewest for all.
If not, the objects that it fails worst are added.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, left, length, scaled
from pg_generalize._kernels.stabbing.constants import BY_POINTS, EXIT, FREE
from pg_generalize._kernels.stabbing.line_finder import LineFinder
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import are_apart
from pg_generalize._kernels.stabbing.plane import MARGIN, NOISE, TIE, on_line
from pg_generalize._kernels.stabbing.window import TurnWindow

# For links that pass no more objects than this, to take them all is faster than to choose.
_SHORT_LINK = 112
# Along a smooth curve, choosing takes fewer attempts, and pays for links this many times shorter.
_SMOOTH_GAIN: Final = 5
_SMOOTH_SINUOSITY: Final = 1.01
_FIRST_GAPS: Final = 4  # How many a long link starts with.


@cython.final
@cython.cclass
class Subsequence:
    """An item is an index into `objects`, and its source is the same object's index in `whole`."""

    whole: Objects
    objects: Objects  # The chosen ones, up to some horizon.
    sources: IntList  # By item.
    finder: LineFinder  # For the whole.
    _is_chosen: Flags  # By source.
    _first_new: cython.int  # The least source chosen since `drop_stale`.
    _short_link: cython.int

    def __init__(self, finder: LineFinder) -> None:
        self.whole = whole = finder.objects
        self.objects = objects = Objects(whole.count, 0)
        objects.overlap, objects.most_corners = whole.overlap, whole.most_corners
        objects.corner_x, objects.corner_y = whole.corner_x, whole.corner_y
        objects.edge_x, objects.edge_y = whole.edge_x, whole.edge_y
        objects.edge_headings = whole.edge_headings
        self.sources = IntList(whole.count)
        self.finder = finder
        self._is_chosen = new_flags(whole.count)
        self._first_new = whole.count
        self._short_link = _SHORT_LINK

    @cython.cfunc
    def skips(self, first: cython.int, last: cython.int) -> cython.bint:
        """Whether there is a gap between two items."""
        return self.sources.items[last] - self.sources.items[first] > last - first

    @cython.cfunc
    def is_stale(self) -> cython.bint:
        return self._first_new < self.whole.count

    @cython.cfunc
    def _choose(self, source: cython.int) -> cython.void:
        if not self._is_chosen[source]:
            self._is_chosen[source] = True
            self._first_new = min(self._first_new, source)

    @cython.cfunc
    def look_ahead(self, first: cython.int, last_length: cython.int) -> cython.int:
        """Chooses objects for a link that visits the source `first`, and returns the last of them.

        That horizon is a guess, from how many objects the link before it passed.
        """
        finder = self.finder
        last: cython.int = self.whole.count - 1
        near: cython.int = min(first + self._short_link, last)
        horizon: cython.int = min(first + last_length + last_length // 2, last)
        is_long: cython.bint = last_length > self._short_link or (
            last_length * _SMOOTH_GAIN > self._short_link and self._is_smooth(first, horizon)
        )
        if not is_long:
            horizon = near
            if near < last and finder.beam.may_reach(TurnWindow(FREE, first), near):
                horizon = min(finder.find(first, last + 1), last)
        if is_long or horizon > near:
            for step in range(_FIRST_GAPS + 1):
                self._choose(first + (horizon - first) * step // _FIRST_GAPS)
        else:
            for source in range(first, horizon + 1):
                self._choose(source)
        return horizon

    @cython.cfunc
    def _is_smooth(self, first: cython.int, last: cython.int) -> cython.bint:
        whole = self.whole
        walked: float = 0
        for source in range(first, last):
            walked += length(whole.place(source + 1) - whole.place(source))
        return walked <= _SMOOTH_SINUOSITY * length(whole.place(last) - whole.place(first))

    @cython.cfunc
    def check_link(
        self,
        first: cython.int,
        last: cython.int,
        direction: Vector,
        offset: float,
        start: float,
        end: float,
    ) -> cython.void:
        """For a link that visits the items `first` to `last` between two positions.

        Of each gap, chooses the object that it misses by most, or else the two most out of order.
        """
        if not self.skips(first, last):
            return
        whole, sources = self.whole, self.sources.items
        by_points: cython.bint = self.finder.beam.order == BY_POINTS
        early_side = self.finder.beam.side()
        late_side: cython.int = EXIT if by_points else early_side
        position = start
        latest: cython.int = sources[first]  # The object whose visit led to that position.
        for item in range(first, last + 1):
            widest_miss: float = NOISE
            longest_lag: float = TIE
            missed = lagging = leading = cython.cast(cython.int, -1)
            for source in range(
                sources[item - 1] + 1 if item > first else latest, sources[item] + 1
            ):
                poll()
                is_skipped: cython.bint = source < sources[item]
                miss = self._miss(source, direction, offset)
                if is_skipped and miss > NOISE:
                    if miss > widest_miss:
                        widest_miss, missed = miss, source
                    continue
                early = whole.crossing(source, early_side, direction, offset)
                late = whole.crossing(source, late_side, direction, offset)
                if position - late > longest_lag and (is_skipped or not self._is_chosen[latest]):
                    longest_lag, lagging, leading = position - late, source, latest
                if is_skipped and early - end > longest_lag:
                    longest_lag, lagging, leading = early - end, source, source
                if min(early, end) > position or not by_points:
                    position, latest = min(early, end), source
            if missed >= 0:
                self._choose(missed)
            elif lagging >= 0:
                self._choose(lagging)
                self._choose(leading)

    @cython.cfunc
    def check_turn(
        self, item: cython.int, direction: Vector, offset: float, position: float
    ) -> cython.void:
        """For a link that ends after `item`. In a gap, chooses the two objects around its end."""
        if not self.skips(item, item + 1):
            return
        finder = self.finder
        first, following = self.sources.items[item], self.sources.items[item + 1]
        failed = finder.walk(first, following, direction, offset, -INFINITY)
        source = first + 1
        side = finder.beam.side()
        while source < failed and self.whole.crossing(source, side, direction, offset) <= position:
            poll()
            source += 1
        self._choose(source - 1)
        self._choose(source)
        if first + 1 < source < following:
            return
        # Those alone would close the gap one object at a time.
        self.halve_gaps(item, item + 1)
        if position < INFINITY:
            nearest = self._nearest(first, following, on_line(direction, offset, position))
            self._choose(nearest)
            self._choose(min(nearest + 1, following))

    @cython.cfunc
    def _nearest(self, first: cython.int, last: cython.int, point: Vector) -> cython.int:
        """Of these sources, by their middles."""
        east = vector(1, 0)
        nearest = first
        least: float = INFINITY
        for source in range(first, last + 1):
            poll()
            middle = scaled(
                self.whole.support(source, east) + self.whole.support(source, -east), 0.5
            )
            if length(middle - point) < least:
                nearest, least = source, length(middle - point)
        return nearest

    @cython.cfunc
    def _miss(self, source: cython.int, direction: Vector, offset: float) -> float:
        """How far a line passes from an object. Negative if it meets it."""
        return max(
            cross(direction, self.whole.support(source, -left(direction))) - offset,
            offset - cross(direction, self.whole.support(source, left(direction))),
        )

    @cython.cfunc
    def halve_gaps(self, first: cython.int, last: cython.int) -> cython.void:
        for item in range(first, last):
            poll()
            self._choose((self.sources.items[item] + self.sources.items[item + 1]) // 2)

    @cython.cfunc
    def drop_stale(self) -> cython.int:
        """Drops the items that come after a newly chosen object. Returns how many are left."""
        sources = self.sources
        while sources.size and sources.items[sources.size - 1] > self._first_new:
            poll()
            sources.pop()
        self._first_new = self.whole.count
        self.objects.count = sources.size
        return sources.size

    @cython.cfunc
    def extend(self, horizon: cython.int) -> cython.void:
        """Makes items of the chosen objects up to this source."""
        whole, objects, sources = self.whole, self.objects, self.sources
        previous: cython.int = sources.items[sources.size - 1] if sources.size else -1
        while previous < horizon:
            source = previous + 1
            while not self._is_chosen[source]:
                poll()
                source += 1
            while source > previous + 1 and not self._may_follow(previous, source):
                source = (previous + source) // 2
                self._is_chosen[source] = True
            poll()
            item = sources.push(source)
            objects.x[item], objects.y[item] = whole.x[source], whole.y[source]
            objects.radii[item] = whole.radii[source]
            objects.firsts[item], objects.sizes[item] = whole.firsts[source], whole.sizes[source]
            previous = source
        objects.count = sources.size

    @cython.cfunc
    def _may_follow(self, a: cython.int, b: cython.int) -> cython.bint:
        """What holds for consecutive objects must hold for consecutive items."""
        if self.whole.overlap:
            return length(self.whole.place(b) - self.whole.place(a)) > MARGIN / 2
        return are_apart(self.whole, a, b)
