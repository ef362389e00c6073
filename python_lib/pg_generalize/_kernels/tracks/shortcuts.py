"""Decides exactly whether a chord may replace its stretch.

Between two vertices both the track and a chord move evenly, so only the vertices need a test. For
the Fréchet distance each takes the first position that is near it, from that of the one before.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.tracks import exact
from pg_generalize._kernels.tracks.chord import Chord
from pg_generalize._kernels.tracks.strips import MIN_STRIP, Strips, longest_strip
from pg_generalize._kernels.tracks.track import Trajectory

WITNESSES: Final = 4
_EXACT_WORK: Final = 700


@cython.final
@cython.no_gc
@cython.cclass
class Shortcuts:
    """Chords that are near each other fail for the same reason, so the last witnesses go first."""

    track: Trajectory
    chord: Chord
    strips: Strips
    early: Ints  # A witness's first vertex, and
    late: Ints  # its second, which may be the same.
    oldest: cython.int  # The witness to replace next.

    def __init__(self, track: Trajectory) -> None:
        self.track = track
        self.chord = Chord(track)
        self.strips = Strips(track)
        self.early = new_ints(WITNESSES)
        self.late = new_ints(WITNESSES)

    @cython.cfunc
    def exists(self, start: cython.int, end: cython.int) -> cython.bint:
        if end == start + 1:
            return True
        self.chord.join(start, end)
        self.track.work.add(6)
        for slot in range(WITNESSES):
            early, late = self.early[slot], self.late[slot]
            if start < early and late < end and self._is_witness(early, late):
                return False
        return self._keeps_time() if self.chord.duration > 0 else self._keeps_order()

    @cython.cfunc
    def _is_witness(self, early: cython.int, late: cython.int) -> cython.bint:
        chord, outer = self.chord, self.track.outer
        self.track.work.add(2)
        if chord.duration > 0:
            return chord.squared_lag(late) > outer * outer
        chord.project(early)
        position = chord.advanced(0, outer)
        if position >= 0 and late != early:
            chord.project(late)
            position = chord.advanced(position, outer)
        return position < 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _remember(self, early: cython.int, late: cython.int) -> cython.int:
        if early == late:
            # The peak of an excursion rules out more chords than its first vertex.
            error = self.chord.squared_error(late)
            while late + 1 < self.chord.end:
                poll()
                self.track.work.add(1)
                following = self.chord.squared_error(late + 1)
                if following < error:
                    break
                error = following
                late += 1
            early = late
        self.early[self.oldest], self.late[self.oldest] = early, late
        self.oldest = (self.oldest + 1) % WITNESSES
        return 0

    @cython.cfunc
    def _keeps_time(self) -> cython.bint:
        track, chord = self.track, self.chord
        vertex = chord.start + 1
        while vertex < chord.end:
            poll()
            track.work.add(2)
            lag = sqrt(chord.squared_lag(vertex))
            if lag > track.inner and (lag > track.outer or not self._lag_is_within(vertex)):
                self._remember(vertex, vertex)
                return False
            vertex += 1 if vertex % MIN_STRIP else self._timed_step(vertex, lag)
        return True

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _timed_step(self, vertex: cython.int, lag: float) -> cython.int:
        """The size of the longest strip from here that is certainly near enough, or 1."""
        size = longest_strip(vertex, self.chord.end)
        while size >= MIN_STRIP:
            self.track.work.add(2)
            radius = self.track.inner - self.strips.width(vertex, size)
            if lag <= radius and self.chord.squared_lag(vertex + size) <= radius * radius:
                return size
            size >>= 1
        return 1

    @cython.cfunc
    def _keeps_order(self) -> cython.bint:
        """Errs towards later positions, so only a failure needs a second look."""
        track, chord = self.track, self.chord
        position: float = 0.0
        blocker = chord.start  # The vertex that `position` is owed to.
        vertex = chord.start + 1
        while vertex < chord.end:
            poll()
            track.work.add(2)
            chord.project(vertex)
            reached = chord.advanced(position, track.inner)
            if reached < 0:
                early = vertex if self._is_witness(vertex, vertex) else blocker
                if not self._is_witness(early, vertex):
                    return self._keeps_order_exactly()
                self._remember(early, vertex)
                return False
            size = 0 if vertex % MIN_STRIP else longest_strip(vertex, chord.end)
            while size >= MIN_STRIP:
                beyond = self._past_strip(vertex, size, position)
                if beyond >= 0:
                    reached = beyond
                    vertex += size
                    break
                size >>= 1
            if reached > position:
                position, blocker = reached, vertex
            if size < MIN_STRIP:
                vertex += 1
        return True

    @cython.cfunc
    @cython.exceptval(-2, check=False)
    def _past_strip(self, start: cython.int, size: cython.int, position: float) -> float:
        """A position by which the whole strip is matched, or -1."""
        chord = self.chord
        self.track.work.add(2)
        radius = self.track.inner - self.strips.width(start, size)
        chord.project(start)
        position = chord.advanced(position, radius)
        if position < 0:
            return -1
        chord.project(start + size)
        return chord.advanced(position, radius)

    @cython.cfunc
    def _keeps_order_exactly(self) -> cython.bint:
        """Keeps the true position between two rounded ones, and asks `exact` where they differ."""
        track, chord = self.track, self.chord
        low: float = 0.0
        high: float = 0.0
        blocker = chord.start
        for vertex in range(chord.start + 1, chord.end):
            poll()
            if self._is_redundant(vertex):
                continue
            chord.project(vertex)
            if chord.advanced(low, track.outer) < 0 or (
                chord.advanced(high, track.inner) < 0
                and not exact.can_follow(self._pair(blocker, vertex))
            ):
                self._remember(vertex if self._is_witness(vertex, vertex) else blocker, vertex)
                return False
            earliest, latest = chord.advanced(0, track.outer), chord.advanced(0, track.inner)
            if latest == 0:
                continue
            if latest < 0:
                latest = chord.along + sqrt(track.outer * track.outer - chord.squared_aside)
            if earliest > high or (
                latest >= low and exact.comes_near_later(self._pair(blocker, vertex))
            ):
                low, high, blocker = earliest, latest, vertex
        return True

    @cython.cfunc
    def _is_redundant(self, vertex: cython.int) -> cython.bint:
        """The stretch is the same without it. On a grid this spares most exact tests."""
        self.track.work.add(4)
        return self.track.is_straight(vertex)

    @cython.cfunc
    def _lag_is_within(self, vertex: cython.int) -> cython.bint:
        track = self.track
        if self._is_redundant(vertex):
            return True
        track.work.add(_EXACT_WORK)
        ends = track.as_given(self.chord.start) + track.as_given(self.chord.end)
        return exact.lag_is_within([*ends, *track.as_given(vertex), track.tolerance])

    @cython.cfunc
    def _pair(self, first: cython.int, second: cython.int) -> list[float]:
        """The arguments of an exact test of order."""
        track = self.track
        track.work.add(_EXACT_WORK)
        values: list[float] = []
        for vertex in (self.chord.start, self.chord.end, first, second):
            values += track.as_given(vertex)
        # On a chord that is not timed all times are equal, so they may pass for heights.
        return [*values, track.tolerance]
