"""The price of a ring's error in area: its square over the ring's area, so small rings pay most."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.area_floors import swept_area
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected

# At an error of 1 / (2 × this), an area gained is worth as much residual.
_PRICE: Final = 20.0


@cython.final
@cython.cclass
class RingAreas:
    """After `select`, adding d to the area left of that border costs `slope d + curvature d²`.

    Sums run in the order of the borders, so it does not matter how a ring was written. A ring of
    several borders that are not tidy has no price: any number of lines may share those. Nor has one
    that shares a tidy border with two others, as where polygons overlap.
    """

    slope: float
    curvature: float
    error: float  # The largest among the border's rings, as a share of that ring's area.
    triangle_error: float  # The same among those that have three links.
    is_shared: cython.bint  # Whether the border has a ring on each side.
    _rings: Ints  # Two for each border: 1 + its ring, negative if it runs backwards there, or 0.
    _errors: Floats
    _sizes: Floats
    _links: Ints
    border: cython.int  # The one selected.

    def __init__(self, borders: Borders, draft: BorderDraft) -> None:
        count = borders.ring_directions.size
        self._rings = new_ints(2 * borders.count)
        self._errors = new_floats(count)
        self._sizes = new_floats(count)
        self._links = new_ints(count)
        ring_counts = _ring_counts(borders)
        for ring in range(count):
            first, end = borders.ring_starts.items[ring], borders.ring_starts.items[ring + 1]
            if _is_crowded(borders, ring_counts, first, end):
                continue
            for rank in range(first, end):
                poll()
                directed = borders.ring_borders.items[rank]
                border = undirected(directed)
                self._links[ring] += draft.last(border) - draft.first(border)
                is_shared: cython.bint = self._rings[2 * border] != 0
                if borders.is_tidy.items[border] or (end - first == 1 and not is_shared):
                    self._rings[2 * border + is_shared] = ring + 1 if directed >= 0 else -ring - 1
        origins = new_ints(count)  # 1 + the first point of a ring's first border.
        points, chain = borders.points, draft.chain
        for slot in range(2 * borders.count):
            if self._rings[slot] == 0:
                continue
            border, ring = slot // 2, self._ring(slot)
            if origins[ring] == 0:
                origins[ring] = borders.first(border) + 1
            x, y = points.x[origins[ring] - 1], points.y[origins[ring] - 1]
            given = swept_area(
                points.x, points.y, borders.first(border), borders.last(border), x, y
            )
            drawn = swept_area(chain.x, chain.y, draft.first(border), draft.last(border), x, y)
            self._sizes[ring] += given if self._rings[slot] > 0 else -given
            self._errors[ring] += drawn - given if self._rings[slot] > 0 else given - drawn
        for ring in range(count):
            self._sizes[ring] = max(fabs(self._sizes[ring]), fabs(self._errors[ring]))

    @cython.cfunc
    @cython.inline
    def _ring(self, slot: cython.int) -> cython.int:
        return max(self._rings[slot], -self._rings[slot]) - 1

    @cython.cfunc
    def select(self, border: cython.int) -> cython.void:
        self.border = border
        self.slope = self.curvature = self.error = self.triangle_error = 0.0
        self.is_shared = self._rings[2 * border + 1] != 0
        for slot in range(2 * border, 2 * border + 2):
            if self._rings[slot] != 0 and self._sizes[self._ring(slot)] > 0:
                ring = self._ring(slot)
                share = self._errors[ring] / self._sizes[ring]
                self.slope += 2 * _PRICE * (share if self._rings[slot] > 0 else -share)
                self.curvature += _PRICE / self._sizes[ring]
                self.error = max(self.error, fabs(share))
                if self._links[ring] == 3:
                    self.triangle_error = max(self.triangle_error, fabs(share))

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def price(self, area: float) -> float:
        return (self.slope + self.curvature * area) * area

    @cython.cfunc
    def add(self, area: float) -> cython.void:
        """To the left of the selected border."""
        for slot in range(2 * self.border, 2 * self.border + 2):
            if self._rings[slot] != 0:
                self._errors[self._ring(slot)] += area if self._rings[slot] > 0 else -area
        self.select(self.border)


@cython.cfunc
def _ring_counts(borders: Borders) -> Ints:
    """For each tidy border."""
    counts = new_ints(borders.count)
    for rank in range(borders.ring_borders.size):
        border = undirected(borders.ring_borders.items[rank])
        counts[border] += borders.is_tidy.items[border]
    return counts


@cython.cfunc
def _is_crowded(borders: Borders, counts: Ints, first: cython.int, end: cython.int) -> cython.bint:
    for rank in range(first, end):
        if counts[undirected(borders.ring_borders.items[rank])] > 2:
            return True
    return False
