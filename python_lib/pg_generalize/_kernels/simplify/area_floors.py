"""Keeps polygons from shrinking below a least area.

The repair blames the borders that have taken too much. The close fit, which moves one border at a
time, gets for each an equal share of what its polygons still have to spare.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, full_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected


@cython.final
@cython.cclass
class AreaFloors:
    """Polygon j lies left of the borders `outlines[_starts[j]:_starts[j + 1]]`."""

    outlines: IntList  # ~i is border i backwards.
    _starts: IntList
    _spare: Floats  # For each polygon, the area that it may lose.
    _given: Floats  # For each border, the area that it sweeps as seen from its start.
    _gains: Floats  # For each border, what the draft adds to the area on its left.
    _rations: Floats  # What the fit may still take: 2i from the left of border i, 2i + 1 the right.

    def __init__(self, points: Points, border_starts: IntList, capacity: cython.int) -> None:
        """With room for `capacity` polygons."""
        self.outlines, self._starts = IntList(), IntList()
        self._starts.push(0)
        self._spare = new_floats(capacity)
        self._given = new_floats(border_starts.size - 1)
        self._gains = new_floats(border_starts.size - 1)
        for border in range(border_starts.size - 1):
            first, last = border_starts.items[border], border_starts.items[border + 1] - 1
            x, y = points.x[first], points.y[first]
            self._given[border] = swept_area(points.x, points.y, first, last, x, y)

    @cython.cfunc
    def end_polygon(self, spare: float) -> cython.void:
        """Makes a polygon of the latest `outlines`."""
        self._spare[self._starts.size - 1] = spare
        self._starts.push(self.outlines.size)

    @cython.cfunc
    def losing_borders(self, draft: BorderDraft) -> IntList:
        """Those that take area from a polygon that is too small."""
        losers = IntList()
        self._measure(draft)
        for polygon in range(self._starts.size - 1):
            if self._left_over(polygon) < 0:
                for rank in range(self._starts.items[polygon], self._starts.items[polygon + 1]):
                    if self._gain(self.outlines.items[rank]) < 0:
                        losers.push(undirected(self.outlines.items[rank]))
        return losers

    @cython.cfunc
    def ration(self, draft: BorderDraft) -> cython.void:
        self._measure(draft)
        rations = self._rations = full_floats(2 * len(self._gains), INFINITY)
        for polygon in range(self._starts.size - 1):
            first, end = self._starts.items[polygon], self._starts.items[polygon + 1]
            share = max(self._left_over(polygon), 0.0) / (end - first)
            for rank in range(first, end):
                border = self.outlines.items[rank]
                slot = 2 * undirected(border) + (1 if border < 0 else 0)
                rations[slot] = min(rations[slot], share)

    @cython.cfunc
    def spend(self, border: cython.int, area: float) -> cython.bint:
        """Adds this area to the left of a border, if the rations allow it."""
        if not -self._rations[2 * border] <= area <= self._rations[2 * border + 1]:
            return False
        self._rations[2 * border] += area
        self._rations[2 * border + 1] -= area
        return True

    @cython.cfunc
    def _measure(self, draft: BorderDraft) -> cython.void:
        chain = draft.chain
        for border in range(len(self._gains)):
            first, last = draft.first(border), draft.last(border)
            drawn = swept_area(chain.x, chain.y, first, last, chain.x[first], chain.y[first])
            self._gains[border] = drawn - self._given[border]

    @cython.cfunc
    def _gain(self, border: cython.int) -> float:
        return self._gains[border] if border >= 0 else -self._gains[~border]

    @cython.cfunc
    def _left_over(self, polygon: cython.int) -> float:
        spare = self._spare[polygon]
        for rank in range(self._starts.items[polygon], self._starts.items[polygon + 1]):
            poll()
            spare += self._gain(self.outlines.items[rank])
        return spare


@cython.cfunc
def swept_area(
    xs: Floats, ys: Floats, first: cython.int, last: cython.int, x: float, y: float
) -> float:
    """What a path sweeps as seen from (x, y), counter-clockwise."""
    area = 0.0
    for a in range(first, last):
        poll()
        area += (xs[a] - x) * (ys[a + 1] - y) - (ys[a] - y) * (xs[a + 1] - x)
    return 0.5 * area
