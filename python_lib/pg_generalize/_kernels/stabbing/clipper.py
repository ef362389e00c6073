"""Narrows a set of lines to those that meet an object, or that cross two boundaries in order.

Both cut each cell at the directions where two bounds cross. Between cuts nothing changes, so one
line decides for all.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, length, unit
from pg_generalize._kernels.stabbing.constants import HIGH, LOW
from pg_generalize._kernels.stabbing.line_set import LineSet
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import find_boundary_crossings
from pg_generalize._kernels.stabbing.plane import NOISE, SLIVER, between

# Where a cell is sampled. Its exact middle is a special direction in symmetric input.
_SAMPLE: Final = 0.4871
_MAX_BOUNDS: Final = 6


@cython.final
@cython.cclass
class LineClipper:
    objects: Objects
    crossings: Points  # Where the boundaries of `crossed_a` and `crossed_b` cross.
    x: Floats  # With `y` and `radii`, the bounds at hand. The first two are the cell's own.
    y: Floats
    radii: Floats
    offsets: Floats  # Of the bounds in `order`, for one direction.
    cut_x: Floats  # With `cut_y`, the directions at which the cell is cut.
    cut_y: Floats
    first: Vector  # With `last`, the outer two cuts.
    last: Vector
    order: Ints  # The bounds that lie in the cell, upward.
    cut_count: cython.int
    crossed_a: cython.int
    crossed_b: cython.int
    work: cython.longlong  # Counted in cells.

    def __init__(self, objects: Objects) -> None:
        self.objects = objects
        self.work = 0
        self.crossings = Points(4, 0)
        self.crossed_a = -1
        self.crossed_b = -1
        self.x = new_floats(_MAX_BOUNDS)
        self.y = new_floats(_MAX_BOUNDS)
        self.radii = new_floats(_MAX_BOUNDS)
        self.offsets = new_floats(_MAX_BOUNDS)
        self.order = new_ints(_MAX_BOUNDS)
        self.cut_x = new_floats(_MAX_BOUNDS * _MAX_BOUNDS)
        self.cut_y = new_floats(_MAX_BOUNDS * _MAX_BOUNDS)
        self.cut_count = 0
        self.first = self.last = vector(1, 0)

    @cython.cfunc
    def keep_meeting(self, source: LineSet, target: LineSet, item: cython.int) -> cython.void:
        objects = self.objects
        target.clear(source.count)
        place = objects.place(item)
        self._set(2, place, -objects.radii[item])
        self._set(3, place, objects.radii[item])
        for cell in range(source.count):
            self._load(source, cell)
            first, last = source.first(cell), source.last(cell)
            if objects.sizes[item] == 0:
                self._clip(first, last, target)
                continue
            low, high = objects.rightmost(item, first), objects.rightmost(item, -first)
            while True:
                self._set(2, objects.corner(item, low), 0)
                self._set(3, objects.corner(item, high), 0)
                low_end, high_end = objects.edge(item, low), -objects.edge(item, high)
                if cross(low_end, high_end) > 0:
                    end = low_end
                    low += 1
                else:
                    end = high_end
                    high += 1
                if cross(end, last) <= SLIVER:
                    self._clip(first, last, target)
                    break
                if cross(first, end) > SLIVER:
                    self._clip(first, end, target)
                    first = end

    @cython.cfunc
    def _clip(self, first: Vector, last: Vector, target: LineSet) -> cython.void:
        self._begin_cuts(first, last)
        for own in range(2):
            self._cut(own, 2)
            self._cut(own, 3)
        for cut in range(self.cut_count - 1):
            direction = self._sample(cut)
            low = 2 if self._offset_at(2, direction) > self._offset_at(LOW, direction) else 0
            high = 3 if self._offset_at(3, direction) < self._offset_at(HIGH, direction) else 1
            if self._offset_at(high, direction) - self._offset_at(low, direction) > SLIVER:
                self._emit(cut, low, high, target)

    @cython.cfunc
    def keep_ordered(
        self,
        source: LineSet,
        target: LineSet,
        a: cython.int,
        a_side: cython.int,
        b: cython.int,
        b_side: cython.int,
    ) -> cython.bint:
        """Of lines that meet both, keeps those that cross `a` first. True if any went."""
        objects = self.objects
        crossings = self.boundary_crossings(a, b)
        bound_count = 2 + crossings.count
        for bound in range(2, bound_count):
            self._set(bound, vector(crossings.x[bound - 2], crossings.y[bound - 2]), 0)
        target.clear(source.count)
        any_went: cython.bint = False
        for cell in range(source.count):
            self._load(source, cell)
            self._begin_cuts(source.first(cell), source.last(cell))
            for bound in range(2, bound_count):
                for other in range(bound):
                    self._cut(other, bound)
            for cut in range(self.cut_count - 1):
                direction = self._sample(cut)
                low = high = -1
                for band in range(self._sort_bands(bound_count, direction)):
                    offset = (self.offsets[band] + self.offsets[band + 1]) / 2
                    at_a = objects.crossing(a, a_side, direction, offset)
                    # Only edges that count as shared may tie, since only their ends cut bands.
                    if at_a > objects.crossing(b, b_side, direction, offset) + SLIVER / 2:
                        any_went = True
                    elif low < 0:
                        low, high = band, band + 1
                    elif high == band:
                        high += 1
                if low >= 0:
                    self._emit(cut, self.order[low], self.order[high], target)
        return any_went

    @cython.cfunc
    def boundary_crossings(self, a: cython.int, b: cython.int) -> Points:
        if self.objects.overlap and (a != self.crossed_a or b != self.crossed_b):
            find_boundary_crossings(self.objects, a, b, self.crossings)
            self.crossed_a, self.crossed_b = a, b
            self.work += 50 if self.objects.sizes[a] else 0
        return self.crossings

    @cython.cfunc
    def _sort_bands(self, bound_count: cython.int, direction: Vector) -> cython.int:
        """Lists the bounds that lie in the cell, upward. Returns the number of bands between."""
        self.order[0] = LOW
        self.offsets[0] = self._offset_at(LOW, direction)
        top = self._offset_at(HIGH, direction)
        bands = 0
        while True:
            lowest: cython.int = HIGH
            offset = top
            for bound in range(2, bound_count):
                candidate = self._offset_at(bound, direction)
                if self.offsets[bands] + SLIVER < candidate < offset - SLIVER:
                    lowest, offset = bound, candidate
            bands += 1
            self.order[bands] = lowest
            self.offsets[bands] = offset
            if lowest == HIGH:
                return bands

    @cython.cfunc
    def cut_through(self, lines: LineSet, cell: cython.int, point: Vector) -> cython.void:
        """Cuts a cell where the line through `point` comes into it or leaves it."""
        self._load(lines, cell)
        self._set(2, point, 0)
        self._begin_cuts(lines.first(cell), lines.last(cell))
        self._cut(LOW, 2)
        self._cut(HIGH, 2)

    @cython.cfunc
    @cython.inline
    def _load(self, lines: LineSet, cell: cython.int) -> cython.void:
        for bound in range(2):
            self._set(bound, lines.center(cell, bound), lines.radius(cell, bound))

    @cython.cfunc
    @cython.inline
    def _set(self, bound: cython.int, center: Vector, radius: float) -> cython.void:
        self.x[bound] = center.real
        self.y[bound] = center.imag
        self.radii[bound] = radius

    @cython.cfunc
    @cython.inline
    def _sample(self, cut: cython.int) -> Vector:
        """A direction between this cut and the next."""
        first = vector(self.cut_x[cut], self.cut_y[cut])
        return between(first, vector(self.cut_x[cut + 1], self.cut_y[cut + 1]), _SAMPLE)

    @cython.cfunc
    @cython.inline
    def _offset_at(self, bound: cython.int, direction: Vector) -> float:
        return cross(direction, vector(self.x[bound], self.y[bound])) + self.radii[bound]

    @cython.cfunc
    @cython.inline
    def _emit(
        self, cut: cython.int, low: cython.int, high: cython.int, target: LineSet
    ) -> cython.void:
        target.add(
            vector(self.cut_x[cut], self.cut_y[cut]),
            vector(self.cut_x[cut + 1], self.cut_y[cut + 1]),
            vector(self.x[low], self.y[low]),
            self.radii[low],
            vector(self.x[high], self.y[high]),
            self.radii[high],
        )

    @cython.cfunc
    @cython.inline
    def cut_at(self, cut: cython.int) -> Vector:
        return vector(self.cut_x[cut], self.cut_y[cut])

    @cython.cfunc
    @cython.inline
    def count_work(self) -> cython.void:
        poll()
        self.work += 1

    @cython.cfunc
    @cython.inline
    def _begin_cuts(self, first: Vector, last: Vector) -> cython.void:
        self.count_work()
        self.cut_x[0], self.cut_y[0] = first.real, first.imag
        self.cut_x[1], self.cut_y[1] = last.real, last.imag
        self.cut_count = 2
        self.first, self.last = first, last

    @cython.cfunc
    @cython.inline
    def _cut(self, a: cython.int, b: cython.int) -> cython.void:
        """Cuts where two bounds cross or touch: at the common tangents of their circles."""
        apart = vector(self.x[a] - self.x[b], self.y[a] - self.y[b])
        radius = self.radii[a] - self.radii[b]
        first, last = self.first, self.last
        at_first, at_last = cross(first, apart) + radius, cross(last, apart) + radius
        sag: float = (abs(apart.real) + abs(apart.imag)) * dot(last - first, last - first) / 4
        if max(min(at_first, at_last), -max(at_first, at_last)) <= sag + NOISE:
            self._cut_at_tangents(apart, radius)

    @cython.cfunc
    def _cut_at_tangents(self, apart: Vector, radius: float) -> cython.void:
        """Of two circles whose centers and radii differ by so much."""
        first, last = self.first, self.last
        distance = length(apart)
        spare: float = distance - abs(radius)
        if spare < -SLIVER or distance <= SLIVER:
            return
        along: float = sqrt(spare * (distance + abs(radius))) if spare > SLIVER else 0.0
        for sign in range(-1, 2, 2):
            direction = apart * vector(sign * along, radius)
            if cross(first, direction) > 0 and cross(direction, last) > 0:
                self.add_cut(unit(direction))

    @cython.cfunc
    def add_cut(self, direction: Vector) -> cython.void:
        for cut in range(1, self.cut_count):
            if (
                cross(direction, self.cut_at(cut)) > SLIVER
                and cross(self.cut_at(cut - 1), direction) > SLIVER
            ):
                for moved in range(self.cut_count, cut, -1):
                    self.cut_x[moved] = self.cut_x[moved - 1]
                    self.cut_y[moved] = self.cut_y[moved - 1]
                self.cut_x[cut], self.cut_y[cut] = direction.real, direction.imag
                self.cut_count += 1
                return
