"""A list of stretches of boundary, each an object and two params within one lap."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.vector import vector
from pg_generalize._kernels.geometry.vectors import length, scaled
from pg_generalize._kernels.stabbing.constants import HIGH, LOW
from pg_generalize._kernels.stabbing.line_set import LineSet
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.plane import NOISE, TIE, heading


@cython.final
@cython.cclass
class BoundaryStretches:
    items: IntList
    params: Floats  # The low and the high end of each stretch.

    def __init__(self) -> None:
        self.items = IntList()
        self.params = new_floats(8)

    @cython.cfunc
    @cython.inline
    def low(self, index: cython.int) -> float:
        return self.params[2 * index]

    @cython.cfunc
    @cython.inline
    def high(self, index: cython.int) -> float:
        return self.params[2 * index + 1]

    @cython.cfunc
    def add(self, item: cython.int, low: float, high: float) -> cython.void:
        """Widens one of the item's latest stretches, if this touches it."""
        index: cython.int = self.items.size - 1
        while index >= 0 and self.items.items[index] == item:
            if low <= self.high(index) + TIE and high >= self.low(index) - TIE:
                self.params[2 * index] = min(low, self.low(index))
                self.params[2 * index + 1] = max(high, self.high(index))
                return
            index -= 1
        index = self.items.push(item)
        if 2 * index == len(self.params):
            self.params = grown_floats(self.params, 4 * index)
        self.params[2 * index], self.params[2 * index + 1] = low, high

    @cython.cfunc
    def add_crossed(
        self, objects: Objects, item: cython.int, side: cython.int, lines: LineSet
    ) -> cython.void:
        """Where the lines cross the boundary. They pivot behind it, so corners give extremes."""
        pieces = objects.pieces(item)
        for cell in range(lines.count):
            if not lines.is_wide(cell):
                continue
            low: float = INFINITY
            high: float = -INFINITY
            base = objects.first_exit_param(item, scaled(lines.first(cell), side))
            for end in range(2):
                lines.pick_corner(cell, end, LOW)
                direction = scaled(lines.direction, side)
                lap = pieces if objects.first_exit_param(item, direction) < base - 0.5 else 0
                top = lines.offset_at(cell, HIGH, lines.direction) - NOISE
                at_low = lap + objects.exit_param(item, direction, side * lines.offset)
                at_high = lap + objects.exit_param(item, direction, side * top)
                low, high = min(low, at_low, at_high), max(high, at_low, at_high)
            while high > 0:
                if low < pieces:
                    self.add(item, max(low, 0.0), min(high, pieces))
                low, high = low - pieces, high - pieces

    @cython.cfunc
    def add_inside(
        self, objects: Objects, source: BoundaryStretches, index: cython.int, disc: cython.int
    ) -> cython.bint:
        """Adds the part of a disc's stretch that lies in an equal disc. True if that is all."""
        item = source.items.items[index]
        low, high = source.low(index), source.high(index)
        toward = objects.place(disc) - objects.place(item)
        cosine = length(toward) / (2 * objects.radii[item])
        if cosine >= 1:
            return False
        if length(toward) <= NOISE:
            self.add(item, low, high)
            return True
        sine = sqrt((1 - cosine) * (1 + cosine))
        first = heading(toward * vector(cosine, -sine))
        last = heading(toward * vector(cosine, sine))
        if last < first:
            last += 4
        is_whole: cython.bint = False
        for _ in range(2):
            if first <= high and low <= last:
                self.add(item, max(low, first), min(high, last))
                is_whole = first <= low and high <= last
            first, last = first - 4, last - 4
        return is_whole
