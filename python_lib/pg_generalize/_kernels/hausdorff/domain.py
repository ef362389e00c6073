"""Where the pick of one site may still lie.

The site's disc is replaced by a polygon around it, whose corners are at `rim_radius`. A convex set
that meets the disc either meets the rim of that polygon, or is enclosed by it.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.hausdorff.shape import Shape
from pg_generalize._kernels.hausdorff.spans import leeway

# The direction in which a rim starts.
_FIRST_X: Final = 0.0
_FIRST_Y: Final = 1.0
_MOST_NOTED: Final = 16


@cython.final
@cython.no_gc
@cython.cclass
class Domain:
    """Cells in their order along a rim. It does not change once it is built."""

    x: float  # The site.
    y: float
    length: float  # Of all cells together.
    may_enclose: cython.bint  # The rim may still enclose the set, which then has no pick on it.
    count: cython.int
    _cells: Floats  # Five numbers each: the two ends, and where its note starts.
    # A cell's note is its side of the rim, then the count and list of the triangles that it may
    # meet. The count is 0 if they are many.
    notes: IntList

    def __init__(
        self, x: float, y: float, may_enclose: cython.bint, capacity: cython.int, notes: IntList
    ) -> None:
        self.notes = notes
        self.x, self.y = x, y
        self.may_enclose = may_enclose
        self.count = 0
        self.length = 0.0
        self._cells = new_floats(5 * capacity)

    @cython.cfunc
    @cython.inline
    def cell(
        self, index: cython.int
    ) -> tuple[cython.double, cython.double, cython.double, cython.double]:
        at = 5 * index
        return self._cells[at], self._cells[at + 1], self._cells[at + 2], self._cells[at + 3]

    @cython.cfunc
    def note(self, index: cython.int) -> cython.int:
        return cython.cast(cython.int, self._cells[5 * index + 4])

    @cython.cfunc
    def side_starts(self) -> IntList:
        """The first cell on each side of the rim, and at last the count."""
        starts = IntList()
        for index in range(self.count):
            side = self.notes.items[self.note(index)]
            if index == 0 or side != self.notes.items[self.note(index - 1)]:
                starts.push(index)
        starts.push(self.count)
        return starts

    @cython.cfunc
    def overlapping(
        self, first: cython.int, end: cython.int, low: float, high: float
    ) -> tuple[cython.int, cython.int]:
        """Of a run of cells on one side, those that meet a span of the whole run."""
        x, y = self.pick(first, 0)
        last_x, last_y = self.pick(end - 1, 1)
        length = norm(last_x - x, last_y - y)
        return (
            self._first_beyond(first, end, 1, x, y, low * length - leeway()),
            self._first_beyond(first, end, 0, x, y, high * length + leeway()),
        )

    @cython.cfunc
    def _first_beyond(
        self, first: cython.int, end: cython.int, t: float, x: float, y: float, distance: float
    ) -> cython.int:
        while first < end:
            middle = (first + end) // 2
            pick_x, pick_y = self.pick(middle, t)
            if norm(pick_x - x, pick_y - y) > distance:
                end = middle
            else:
                first = middle + 1
        return first

    @cython.cfunc
    def add(
        self, ax: float, ay: float, bx: float, by: float, low: float, high: float, note: cython.int
    ) -> cython.void:
        """Adds a span of a segment as a cell, unless it is empty."""
        if low > high:
            return
        at = 5 * self.count
        if at == len(self._cells):
            self._cells = grown_floats(self._cells, 2 * at + 20)
        self._cells[at], self._cells[at + 1] = lerp(ax, bx, low), lerp(ay, by, low)
        self._cells[at + 2], self._cells[at + 3] = lerp(ax, bx, high), lerp(ay, by, high)
        self._cells[at + 4] = note
        self.length += (high - low) * norm(bx - ax, by - ay)
        self.count += 1

    @cython.cfunc
    def no_spans(self) -> Floats:
        """An empty span for each cell, to `widen`."""
        spans = new_floats(2 * self.count)
        for index in range(self.count):
            spans[2 * index], spans[2 * index + 1] = 2, -1
        return spans

    @cython.cfunc
    def narrowed(self, spans: Floats, may_enclose: cython.bint) -> Domain:
        domain = Domain(self.x, self.y, may_enclose, self.count, self.notes)
        for index in range(self.count):
            ax, ay, bx, by = self.cell(index)
            domain.add(ax, ay, bx, by, spans[2 * index], spans[2 * index + 1], self.note(index))
        return domain

    @cython.cfunc
    def part(self, first: cython.int, end: cython.int, low: float, high: float) -> Domain:
        """The same span of each of a run of cells."""
        domain = Domain(self.x, self.y, False, end - first, self.notes)
        for index in range(first, end):
            ax, ay, bx, by = self.cell(index)
            domain.add(ax, ay, bx, by, low, high, self.note(index))
        return domain

    @cython.cfunc
    @cython.inline
    def pick(self, index: cython.int, t: float) -> tuple[cython.double, cython.double]:
        ax, ay, bx, by = self.cell(index)
        return lerp(ax, bx, t), lerp(ay, by, t)

    @cython.cfunc
    def nearest_cell(self, x: float, y: float) -> cython.int:
        least: float = INFINITY
        nearest = 0
        for index in range(self.count):
            pick_x, pick_y = self.pick(index, 0.5)
            if norm(pick_x - x, pick_y - y) < least:
                least, nearest = norm(pick_x - x, pick_y - y), index
        return nearest


@cython.cfunc
def widen(spans: Floats, index: cython.int, low: float, high: float) -> cython.void:
    spans[2 * index] = min(spans[2 * index], low)
    spans[2 * index + 1] = max(spans[2 * index + 1], high)


@cython.cfunc
def rim_domain(
    shape: Shape, x: float, y: float, level: float, rim_radius: float, may_enclose: cython.bint
) -> Domain:
    """What the shape holds of the rim. No sine is used: its last bit depends on the machine."""
    # The tangent of half the angle at which a side is seen from the site.
    slope: float = 0.4
    if rim_radius < 1.08 * level:
        slope = min(slope, 0.999 * sqrt((rim_radius - level) * (rim_radius + level)) / level)
    cosine = (1 - slope * slope) / (1 + slope * slope)
    sine = 2 * slope / (1 + slope * slope)
    notes = IntList(64)
    domain = Domain(x, y, may_enclose, 8, notes)
    side = 0
    triangles = IntList()
    by_start = MinHeap()
    dx, dy = _FIRST_X, _FIRST_Y
    is_closed: cython.bint = False
    while not is_closed:
        shape.work.spend(1)
        next_x, next_y = dx * cosine - dy * sine, dx * sine + dy * cosine
        if dx * _FIRST_Y - dy * _FIRST_X > 0 >= next_x * _FIRST_Y - next_y * _FIRST_X:
            next_x, next_y, is_closed = _FIRST_X, _FIRST_Y, True
        ax, ay, bx, by = (
            x + rim_radius * dx,
            y + rim_radius * dy,
            x + rim_radius * next_x,
            y + rim_radius * next_y,
        )
        dx, dy = next_x, next_y

        shape.find_near(ax, ay, bx, by, triangles)
        for index in range(triangles.size):
            poll()
            low, high = shape.span_in(triangles.items[index], ax, ay, bx, by)
            if low <= high:
                by_start.push(triangles.items[index], low)
        run_low, run_high = 2.0, -1.0
        note = 0
        while not by_start.is_empty():
            shape.work.spend(2)
            triangle = by_start.pop()
            low, high = shape.span_in(triangle, ax, ay, bx, by)
            if low > run_high:
                domain.add(ax, ay, bx, by, run_low, run_high, note)
                run_low = low
                note = notes.push(side)
                notes.push(0)
            run_high = max(run_high, high)
            if notes.size - note - 2 < _MOST_NOTED:
                notes.push(triangle)
                notes.items[note + 1] += 1
            else:
                notes.items[note + 1] = 0
        domain.add(ax, ay, bx, by, run_low, run_high, note)
        side += 1
    return domain
