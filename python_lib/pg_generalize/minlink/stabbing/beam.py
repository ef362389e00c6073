"""All lines that visit the objects so far in order, narrowed one object at a time."""

import cython
from cython.cimports.libc.math import INFINITY
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.minlink.stabbing.lines import Lines
from cython.cimports.pg_generalize.minlink.stabbing.objects import Objects
from cython.cimports.pg_generalize.minlink.stabbing.plane import NOISE, Vector, between, dot
from cython.cimports.pg_generalize.minlink.stabbing.sieve import Sieve
from cython.cimports.pg_generalize.minlink.stabbing.terms import (
    BY_ENTRY,
    BY_EXIT,
    BY_POINTS,
    ENTRY,
    EXIT,
    FREE,
    RAY,
    RIM,
)
from cython.cimports.pg_generalize.minlink.stabbing.window import Window


@cython.final
@cython.cclass
class Beam:
    """Starts from a window or from nowhere. A visit that fails changes nothing."""

    def __init__(self, objects: Objects, order: cython.int) -> None:
        self.objects = objects
        # Without overlap, all orders mean the same.
        self.order = order if objects.overlap else BY_POINTS
        self.sieve = Sieve(objects)
        self.lines = Lines()
        self.rim = Lines()  # The result of `find_arrivals` or `find_bounces`.
        self._trial = Lines()
        self._spare = Lines()
        # The objects whose entry is the latest so far on some of the lines.
        self._fronts = IntList()
        self._next_fronts = IntList()
        self._window = Window(FREE, 0)
        self._last = -1

    @cython.cfunc
    def start(self, window: Window) -> cython.void:
        self._window = window
        self._last = -1
        self._fronts.size = 0
        if window.kind == FREE:
            self.lines.fill()
        else:
            window.fill(self.objects, self.lines)

    @cython.cfunc
    @cython.exceptval(-1)
    def visit(self, item: cython.int) -> cython.bint:
        """False if no line is left. Objects may be skipped, which only admits more lines."""
        self.sieve.keep_meeting(self.lines, self._trial, item)
        self._next_fronts.size = 0
        if self._last < 0:
            if self._window.kind in (RAY, RIM):
                self._require_after_window(item)
        elif not self.objects.overlap:
            if self._last == item - 1:
                self._require(self._last, ENTRY, item, EXIT)
        elif self.order == BY_POINTS:
            self._require_after_fronts(item)
        else:
            if self.order != BY_EXIT:
                self._require(self._last, ENTRY, item, ENTRY)
            if self.order != BY_ENTRY:
                self._require(self._last, EXIT, item, EXIT)
        if self._trial.count == 0:
            return False
        self.lines, self._trial = self._trial, self.lines
        self._fronts, self._next_fronts = self._next_fronts, self._fronts
        self._last = item
        if self._fronts.size == 0 or self.find_arrivals():
            self._fronts.push(item)
        return True

    @cython.cfunc
    def _require(
        self, a: cython.int, a_side: cython.int, b: cython.int, b_side: cython.int
    ) -> cython.void:
        self.sieve.keep_ordered(self._trial, self._spare, a, a_side, b, b_side)
        self._trial, self._spare = self._spare, self._trial

    @cython.cfunc
    def _require_after_fronts(self, item: cython.int) -> cython.void:
        for index in range(self._fronts.size):
            front = self._fronts.items[index]
            if self.sieve.keep_ordered(self._trial, self._spare, front, ENTRY, item, ENTRY):
                self._next_fronts.push(front)
                self._require(front, ENTRY, item, EXIT)

    @cython.cfunc
    def _require_after_window(self, item: cython.int) -> cython.void:
        """The window does not cross the object's rim, so one line decides for its cell."""
        trial = self._trial
        self._spare.count = 0
        for cell in range(trial.count):
            trial.pick(cell, between(trial.first(cell), trial.last(cell), 0.5))
            turn = self._window.crossing(self.objects, trial.way, trial.offset)
            visit = self.objects.crossing(item, self.side(), trial.way, trial.offset)
            if dot(trial.way, turn) <= visit + NOISE:
                self._spare.add_copy(trial, cell)
        self._trial, self._spare = self._spare, self._trial

    @cython.cfunc
    @cython.exceptval(-1)
    def side(self) -> cython.int:
        """The crossing of a rim that completes a visit."""
        return EXIT if self.order == BY_EXIT else ENTRY

    @cython.cfunc
    @cython.exceptval(-1)
    def position(self, way: Vector, offset: float) -> float:
        """Where one of the lines has completed its visits."""
        latest: float = -INFINITY
        for index in range(self._fronts.size):
            front = self._fronts.items[index]
            latest = max(latest, self.objects.crossing(front, self.side(), way, offset))
        return latest

    @cython.cfunc
    @cython.exceptval(-1)
    def find_arrivals(self) -> cython.bint:
        """The lines that complete their visits on the last object's rim. False if none does."""
        self.rim.count = 0
        for cell in range(self.lines.count):
            self.rim.add_copy(self.lines, cell)
        for index in range(self._fronts.size):
            front = self._fronts.items[index]
            if front != self._last and self.rim.count:
                self.sieve.keep_ordered(self.rim, self._spare, front, ENTRY, self._last, ENTRY)
                self.rim, self._spare = self._spare, self.rim
        return self.rim.count > 0

    @cython.cfunc
    @cython.exceptval(-1)
    def find_bounces(self) -> cython.bint:
        """The lines that go on to cross the next rim the wrong way. A turn there visits it."""
        item = self._last + 1
        self.sieve.keep_meeting(self.lines, self._spare, item)
        self.sieve.keep_ordered(self._spare, self.rim, self._last, self.side(), item, -self.side())
        return self.rim.count > 0
