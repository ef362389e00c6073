"""All lines that visit the objects so far in order, narrowed one object at a time."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import dot, length
from pg_generalize._kernels.stabbing.clipper import LineClipper
from pg_generalize._kernels.stabbing.constants import (
    ARRIVAL,
    BY_ENTRY,
    BY_EXIT,
    BY_POINTS,
    ENTRY,
    EXIT,
    FREE,
    LARGE,
    RAY,
)
from pg_generalize._kernels.stabbing.line_set import LineSet
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import separating_direction
from pg_generalize._kernels.stabbing.plane import NOISE, between
from pg_generalize._kernels.stabbing.stretches import BoundaryStretches
from pg_generalize._kernels.stabbing.window import TurnWindow

_PROBES: Final = 6  # How many objects `may_reach` tests.


@cython.final
@cython.cclass
class Beam:
    """Starts from a window or from nowhere. A visit that fails leaves `lines` as they are."""

    objects: Objects
    clipper: LineClipper
    lines: LineSet
    boundary_lines: LineSet  # What `find_arrivals` or `find_bounces` found.
    _trial: LineSet  # What is left of `lines` during a visit.
    _spare: LineSet
    crossed: BoundaryStretches  # Where the `boundary_lines` cross the boundary.
    _fronts: BoundaryStretches  # They hold each point at which a line completes its visits so far.
    _next_fronts: BoundaryStretches
    _window: TurnWindow
    order: cython.int  # BY_POINTS where no objects overlap, since all orders then mean the same.
    _last: cython.int  # The item visited last, or -1.
    _knows_arrivals: cython.bint  # `boundary_lines` holds those of that item.

    def __init__(self, objects: Objects, order: cython.int) -> None:
        self.objects = objects
        self.order = order if objects.overlap else BY_POINTS
        self.clipper = LineClipper(objects)
        self.lines = LineSet()
        self.boundary_lines = LineSet()
        self.crossed = BoundaryStretches()
        self._knows_arrivals = False
        self._trial = LineSet()
        self._spare = LineSet()
        self._fronts = BoundaryStretches()
        self._next_fronts = BoundaryStretches()
        self._window = TurnWindow(FREE, 0)
        self._last = -1

    @cython.cfunc
    def share_memory(self, other: Beam) -> cython.void:
        """To start either beam then ends the other."""
        self.lines, self.boundary_lines = other.lines, other.boundary_lines
        self._trial, self._spare = other._trial, other._spare

    @cython.cfunc
    def release(self) -> cython.void:
        """Ends the beam. Large polygons cut it into as many cells as they have corners."""
        if self.objects.most_corners > LARGE:
            self.lines.clear(0)
            self.boundary_lines.clear(0)
            self._trial.clear(0)
            self._spare.clear(0)

    @cython.cfunc
    def _fill_forward(self, item: cython.int) -> cython.void:
        """Leaves out the lines that lead away from the next object, which halves the cells."""
        is_last: cython.bint = item + 1 == self.objects.count
        direction = vector(1, 0) if is_last else separating_direction(self.objects, item, item + 1)
        if length(direction) > 0:
            self.lines.fill_half(direction)
        else:
            self.lines.fill()

    @cython.cfunc
    def start(self, window: TurnWindow) -> cython.void:
        self.release()
        self._window = window
        self._last = -1
        self._fronts.items.size = 0
        if window.kind != FREE:
            window.fill(self.objects, self.lines)
        elif self.objects.most_corners > LARGE and not self.objects.overlap:
            self._fill_forward(window.item)
        else:
            self.lines.fill()

    @cython.cfunc
    def may_reach(self, window: TurnWindow, goal: cython.int) -> cython.bint:
        """A quick test that most windows fail: whether a line meets the goal and a few before."""
        self.start(window)
        steps: cython.int = min(goal - window.item, _PROBES)
        for step in range(steps):
            item = goal - (goal - window.item) * step // steps
            self.clipper.keep_meeting(self.lines, self._trial, item)
            self.lines, self._trial = self._trial, self.lines
            if self.lines.count == 0:
                break
        return self.lines.count > 0

    @cython.cfunc
    def visit(self, item: cython.int) -> cython.bint:
        """False if no line is left. Objects may be skipped, which only admits more lines."""
        is_large: cython.bint = self.objects.most_corners > LARGE
        if is_large:
            self.boundary_lines.clear(0)
            self._spare.clear(0)
        self.clipper.keep_meeting(self.lines, self._trial, item)
        self._next_fronts.items.size = 0
        may_arrive: cython.bint = True
        if self._last < 0:
            if self._window.kind in (RAY, ARRIVAL):
                self._require_after_window(item)
        elif not self.objects.overlap:
            if self._last == item - 1:
                self._require(self._last, ENTRY, item, EXIT)
        elif self.order == BY_POINTS:
            may_arrive = self._require_after_fronts(item)
        else:
            if self.order != BY_EXIT:
                self._require(self._last, ENTRY, item, ENTRY)
            if self.order != BY_ENTRY:
                self._require(self._last, EXIT, item, EXIT)
        if not self._trial.any_is_wide():
            return False
        self.lines, self._trial = self._trial, self.lines
        self._fronts, self._next_fronts = self._next_fronts, self._fronts
        if is_large:
            self._trial.clear(0)
        self._last = item
        self._knows_arrivals = not may_arrive
        self.boundary_lines.count = self.crossed.items.size = 0
        if self.objects.overlap and self.order == BY_POINTS and self.find_arrivals():
            for index in range(self.crossed.items.size):
                self._fronts.add(item, self.crossed.low(index), self.crossed.high(index))
        if self._fronts.items.size == 0:
            self._fronts.add(item, 0, self.objects.pieces(item))
        return True

    @cython.cfunc
    def _require(
        self, a: cython.int, a_side: cython.int, b: cython.int, b_side: cython.int
    ) -> cython.void:
        self.clipper.keep_ordered(self._trial, self._spare, a, a_side, b, b_side)
        self._trial, self._spare = self._spare, self._trial

    @cython.cfunc
    def _require_after_fronts(self, item: cython.int) -> cython.bint:
        """Lemma 12. Keeps the fronts that stay. False if all lie in the object, which adds none."""
        fronts, kept = self._fronts, self._next_fronts
        required = -1
        for index in range(fronts.items.size):
            front = fronts.items.items[index]
            if self.objects.sizes[item] == 0:
                self.clipper.count_work()
                if kept.add_inside(self.objects, fronts, index, item):
                    continue
            elif self.clipper.keep_ordered(self._trial, self._spare, front, ENTRY, item, ENTRY):
                kept.add(front, 0, self.objects.pieces(front))
            if front != required:
                self._require(front, ENTRY, item, EXIT)
                required = front
        return required >= 0

    @cython.cfunc
    def _require_after_window(self, item: cython.int) -> cython.void:
        """The window does not cross the object's boundary, so one line decides for its cell."""
        trial = self._trial
        self._spare.count = 0
        for cell in range(trial.count):
            trial.pick(cell, between(trial.first(cell), trial.last(cell), 0.5))
            turn = self._window.crossing(self.objects, trial.direction, trial.offset)
            visit = self.objects.crossing(item, self.side(), trial.direction, trial.offset)
            if dot(trial.direction, turn) <= visit + NOISE:
                self._spare.add_copy(trial, cell)
        self._trial, self._spare = self._spare, self._trial

    @cython.cfunc
    @cython.inline
    def side(self) -> cython.int:
        """The crossing of a boundary that completes a visit."""
        return EXIT if self.order == BY_EXIT else ENTRY

    @cython.cfunc
    def position(self, direction: Vector, offset: float) -> float:
        """Where one of the lines has completed its visits."""
        latest: float = -INFINITY
        for index in range(self._fronts.items.size):
            front = self._fronts.items.items[index]
            latest = max(latest, self.objects.crossing(front, self.side(), direction, offset))
        return latest

    @cython.cfunc
    def find_arrivals(self) -> cython.bint:
        """The lines that complete their visits on the last object's boundary. False if none."""
        if self._knows_arrivals:
            return self.boundary_lines.count > 0
        self._knows_arrivals = True
        self.boundary_lines.clear(self.lines.count)
        self.crossed.items.size = 0
        for cell in range(self.lines.count):
            self.boundary_lines.add_copy(self.lines, cell)
        done = self._last
        for index in range(self._fronts.items.size - 1, -1, -1):
            front = self._fronts.items.items[index]
            if front != done and self.boundary_lines.count:
                self.clipper.keep_ordered(
                    self.boundary_lines, self._spare, front, ENTRY, self._last, ENTRY
                )
                self.boundary_lines, self._spare = self._spare, self.boundary_lines
                done = front
        self.crossed.add_crossed(self.objects, self._last, self.side(), self.boundary_lines)
        return self.boundary_lines.count > 0

    @cython.cfunc
    def find_bounces(self) -> cython.bint:
        """The lines that go on to cross the next boundary the wrong way. A turn there visits it."""
        item = self._last + 1
        self.clipper.keep_meeting(self.lines, self._spare, item)
        self.clipper.keep_ordered(
            self._spare, self.boundary_lines, self._last, self.side(), item, -self.side()
        )
        self._knows_arrivals = False
        self.crossed.items.size = 0
        self.crossed.add_crossed(self.objects, item, -self.side(), self.boundary_lines)
        return self.boundary_lines.count > 0
