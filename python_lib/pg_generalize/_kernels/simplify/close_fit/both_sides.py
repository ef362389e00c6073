"""Fits a draft to its borders: the least area between the two that keeps the area of each ring."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.close_fit.aim import Aim
from pg_generalize._kernels.simplify.close_fit.compass import BEARINGS, bearing
from pg_generalize._kernels.simplify.close_fit.corners import is_corner
from pg_generalize._kernels.simplify.close_fit.guard import Guard
from pg_generalize._kernels.simplify.close_fit.move import BOTH_ENDS, END, START, Move, link_length
from pg_generalize._kernels.simplify.close_fit.residuals import Residuals
from pg_generalize._kernels.simplify.close_fit.ring_areas import RingAreas
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.fitting import farthest_vertex
from pg_generalize._kernels.simplify.tube import Tube

_SWEEPS: Final = 6
# For the borders of a ring whose area is still off.
_MAX_SWEEPS: Final = 18
_CLOSE_ENOUGH: Final = 0.02
# A ring that is off by more gets the slower compass search.
_FAR_OFF: Final = 0.04
_TRIES: Final = 2
_BACKING_OFF: Final = 0.28
# The compass search's first step, in radii or links, and each further one as a share of the last.
_FIRST_STEP: Final = 0.6
_NEXT_STEP: Final = 0.25
_STEPS: Final = 3
# In squares of the first step.
_LEAST_GAIN: Final = 0.01


@cython.cfunc
def fit_closely(
    borders: Borders,
    draft: BorderDraft,
    tolerance: float,
    preserve_topology: cython.bint,
    loose_rings: cython.int,
) -> cython.void:
    """Without `preserve_topology`, only its own line is in a link's way.

    Among the first `loose_rings` borders, a triangle that touches nothing may move its ends.
    """
    if tolerance == 0 or not _has_changed(borders, draft):
        return
    fitter = _BorderFitter(Tube(borders, tolerance), draft, preserve_topology, loose_rings)
    if borders.floors is not None:
        borders.floors.ration(draft)
    for sweep in range(_MAX_SWEEPS):
        is_unfinished: cython.bint = False
        for rank in range(fitter.changed.size):
            poll()
            is_unfinished |= fitter.sweep(fitter.changed.items[rank], sweep)
        if not is_unfinished:
            break


@cython.cfunc
def _has_changed(borders: Borders, draft: BorderDraft) -> cython.bint:
    """Whether some border has lost a vertex, and still has one to move."""
    for border in range(borders.count):
        poll()
        links = draft.last(border) - draft.first(border)
        if 1 < links < borders.last(border) - borders.first(border):
            return True
    return False


@cython.final
@cython.cclass
class _BorderFitter:
    tube: Tube
    draft: BorderDraft
    move: Move
    guard: Guard
    residuals: Residuals  # One slot for each link, and then three for the links of a trial.
    areas: RingAreas
    aim: Aim
    is_waiting: Flags  # The links that are worth another look.
    is_stuck: Flags  # The vertices that the compass search has left where they are best.
    changed: IntList  # The borders that are not the curve they were.
    preserve_topology: cython.bint
    loose_rings: cython.int

    def __init__(
        self,
        tube: Tube,
        draft: BorderDraft,
        preserve_topology: cython.bint,
        loose_rings: cython.int,
    ) -> None:
        self.tube = tube
        self.draft = draft
        self.preserve_topology = preserve_topology
        self.loose_rings = loose_rings
        self.guard = Guard(draft)
        self.move = self.guard.move
        self.move.follow(tube.x, tube.y, tube.radius[0])
        self.move.frames = tube.frames
        self.residuals = Residuals(tube, draft.chain.count + 3)
        self.areas = RingAreas(tube.borders, draft)
        self.aim = Aim(self.move, self.residuals, self.areas)
        self.is_waiting = new_flags(draft.chain.count)
        self.is_stuck = new_flags(draft.chain.count)
        self.changed = IntList()
        for border in range(tube.borders.count):
            self.prepare(border)

    @cython.cfunc
    def prepare(self, border: cython.int) -> cython.void:
        """Measures the residuals, and fixes the ends of links that are as the input drew them.

        Not so in a triangle, which on three corners of a square has half of its area.
        """
        tube, chain = self.tube, self.draft.chain
        first, last = self.draft.first(border), self.draft.last(border)
        has_changed: cython.bint = False
        for link in range(first, last):
            poll()
            self.is_waiting[link] = True
            if not tube.is_exact(chain, link):
                has_changed = True
                self.residuals.measure(chain, link, link)
            elif not self.is_triangle(border):
                self.guard.is_fixed[link] = self.guard.is_fixed[link + 1] = True
        if has_changed:
            self.changed.push(border)

    @cython.cfunc
    def is_triangle(self, border: cython.int) -> cython.bint:
        borders = self.tube.borders
        links = self.draft.last(border) - self.draft.first(border)
        return links == 3 and borders.points.coincide(borders.first(border), borders.last(border))

    @cython.cfunc
    def sweep(self, border: cython.int, sweep: cython.int) -> cython.bint:
        """Returns False if the border needs no further sweep, as long as no other one moves."""
        draft, guard, borders = self.draft, self.guard, self.tube.borders
        self.areas.select(border)
        self.move.radius = self.tube.radius[borders.first(border)]
        if not self.preserve_topology:
            guard.first = draft.first(borders.border_of.items[borders.line_first.items[border]])
            guard.end = draft.last(borders.border_of.items[borders.line_last.items[border]])
        first, last = draft.first(border), draft.last(border)
        if sweep in (0, _SWEEPS // 2, _SWEEPS):
            for vertex in range(last - 1, first, -1):
                poll()
                if not guard.is_fixed[vertex] and not guard.work.is_over():
                    self.take_corner(vertex)
        if sweep >= _SWEEPS and self.areas.error <= _CLOSE_ENOUGH:
            return False
        if sweep == _SWEEPS:
            self.release_triangle(border)
        # From the end, where the search has left its slack.
        for link in range(last - 1, first - 1, -1):
            poll()
            if self.is_waiting[link] and not guard.work.is_over():
                self.is_waiting[link] = False
                if guard.free_ends(link) != BOTH_ENDS or not self.improve(link, BOTH_ENDS):
                    self.improve(link, START)
                    self.improve(link, END)
        if sweep >= _SWEEPS:
            for vertex in range(last - 1, first - 1, -1):
                poll()
                if self.areas.error <= _FAR_OFF or guard.work.is_over():
                    break
                if self.is_stuck[vertex]:
                    continue
                if not guard.is_fixed[vertex]:
                    self.search_around(vertex - 1, vertex)
                elif vertex == first and sweep > _SWEEPS and self.has_loose_anchor(border):
                    self.search_around(last - 1, vertex)
        return True

    @cython.cfunc
    def release_triangle(self, border: cython.int) -> cython.void:
        """Frees the corners of a triangle that is far off, but not those of a layer's outline.

        The guard still refuses to move links that meet others.
        """
        areas = self.areas
        if areas.triangle_error > _FAR_OFF and (areas.is_shared or self.is_triangle(border)):
            for vertex in range(self.draft.first(border) + 1, self.draft.last(border)):
                self.guard.is_fixed[vertex] = False
                self.is_waiting[vertex - 1] = self.is_waiting[vertex] = True

    @cython.cfunc
    def has_loose_anchor(self, border: cython.int) -> cython.bint:
        return (
            border < self.loose_rings
            and self.is_triangle(border)
            and self.guard.is_alone(self.draft.first(border))
        )

    @cython.cfunc
    def search_around(self, before: cython.int, vertex: cython.int) -> cython.void:
        """Tries ever shorter steps on each bearing, to get past what stops a Newton step."""
        move, chain = self.move, self.draft.chain
        longer = max(link_length(chain, before), link_length(chain, vertex))
        step = _FIRST_STEP * min(move.radius, longer)
        least_gain = _LEAST_GAIN * step * step
        self.is_stuck[vertex] = True
        for _ in range(_STEPS):
            for rank in range(BEARINGS):
                dx, dy = bearing(chain, before, vertex, rank, self.areas.slope < 0)
                if before < vertex:
                    move.shift(vertex, step * dx, step * dy)
                    self.settle(self.areas.price(move.area_to_left()), least_gain)
                else:
                    self.settle_anchor(move.shift_anchor(vertex, step * dx, step * dy), least_gain)
            step *= _NEXT_STEP

    @cython.cfunc
    def settle_anchor(self, area: float, least_gain: float) -> cython.void:
        """As `settle`, for the two ends of a triangle, which add this area to its left."""
        move, residuals, tube, trial = self.move, self.residuals, self.tube, self.move.trial
        first, last, spare = move.first, move.last, self.draft.chain.count
        gain = 0.0
        if (
            tube.holds(trial.x[first], trial.y[first], trial.position[first])
            and tube.admits(trial, first, first + 1)
            and tube.admits(trial, last - 1, last)
        ):
            gain = residuals.area[first] + residuals.area[last - 1] - self.areas.price(area)
            gain -= residuals.measure(trial, first, spare)
            gain -= residuals.measure(trial, last - 1, spare + 1)
        if not (gain > 0 and self.guard.allows_anchor()):
            move.take_back()
            return
        self.areas.add(area)
        move.keep()
        residuals.copy(spare, first)
        residuals.copy(spare + 1, last - 1)
        if gain > least_gain:
            self.wake(first)
            self.wake(last - 1)

    @cython.cfunc
    def wake(self, link: cython.int) -> cython.void:
        self.is_waiting[link] = True
        self.is_stuck[link] = self.is_stuck[link + 1] = False

    @cython.cfunc
    def take_corner(self, vertex: cython.int) -> cython.void:
        """Fixes a vertex on a corner of the input if it can, whatever that does to the areas."""
        tube, chain, move = self.tube, self.draft.chain, self.move
        first = vertex_at_or_before(chain.position[vertex - 1])
        last = vertex_at_or_after(chain.position[vertex + 1])
        corner = vertex_at_or_before(chain.position[vertex])
        if chain.x[vertex] == tube.x[corner] and chain.y[vertex] == tube.y[corner]:
            self.guard.is_fixed[vertex] = is_corner(move, corner, first, last)
            if self.guard.is_fixed[vertex]:
                return
        corner = farthest_vertex(tube, chain, vertex - 1, vertex + 1)
        if corner >= 0 and is_corner(move, corner, first, last):
            move.jump(vertex, corner)
            if self.settle(-INFINITY, 0):
                self.guard.is_fixed[vertex] = True

    @cython.cfunc
    def improve(self, link: cython.int, ends: cython.int) -> cython.bint:
        aim = self.aim
        if ends & ~self.guard.free_ends(link):
            return False
        aim.take(link, ends)
        share = 1.0
        for _ in range(_TRIES):
            if not share * aim.promise > aim.least_gain:
                break
            self.move.slide(link, ends, share * aim.start, share * aim.end)
            if self.settle(self.areas.price(self.move.area_to_left()), aim.least_gain):
                return True
            share *= _BACKING_OFF
        return False

    @cython.cfunc
    def settle(self, price: float, least_gain: float) -> cython.bint:
        """Keeps the move if it is sound and the residuals shrink by more than its price.

        After a gain above `least_gain`, the links that changed get another look.
        """
        move, residuals, spare = self.move, self.residuals, self.draft.chain.count
        first = move.first - 1
        gain = -price
        for link in range(first, move.last + 1):
            gain += residuals.area[link]
        is_sound: cython.bint = gain > 0 and self.keeps_bound()
        if is_sound:
            for link in range(first, move.last + 1):
                gain -= residuals.measure(move.trial, link, spare + link - first)
        if not (is_sound and gain > 0 and self.guard.allows() and self.keeps_floors()):
            move.take_back()
            return False
        self.areas.add(move.area_to_left())
        move.keep()
        for link in range(first, move.last + 1):
            residuals.copy(spare + link - first, link)
            if gain > least_gain:
                self.wake(link)
        return True

    @cython.cfunc
    def keeps_floors(self) -> cython.bint:
        floors = self.tube.borders.floors
        return floors is None or floors.spend(self.areas.border, self.move.area_to_left())

    @cython.cfunc
    def keeps_bound(self) -> cython.bint:
        move, trial = self.move, self.move.trial
        for vertex in range(move.first, move.last + 1):
            if not self.tube.holds(trial.x[vertex], trial.y[vertex], trial.position[vertex]):
                return False
        for link in range(move.first - 1, move.last + 1):
            if not self.tube.admits(trial, link, link + 1):
                return False
        return True
