"""Where the pick of one site may still lie.

The site's disc is replaced by a polygon around it, whose corners are at the distance `reach`. A
convex set that meets the disc either meets the rim of that polygon, or is enclosed by it.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY, sqrt
from cython.cimports.pg_generalize.core.planar import between, norm
from cython.cimports.pg_generalize.core.shape import Shape
from cython.cimports.pg_generalize.geometry.arrays import IntList, grown_floats, new_floats
from cython.cimports.pg_generalize.geometry.c_types import Floats
from cython.cimports.pg_generalize.geometry.heap import MinHeap

# Off the axes, so that on a grid a rim does not line up with the vertices.
_FIRST_X = cython.declare(cython.double, 861 / 1261)
_FIRST_Y = cython.declare(cython.double, sqrt(1 - _FIRST_X * _FIRST_X))


@cython.final
@cython.no_gc
@cython.cclass
class Domain:
    """Cells in their order along the rim around (x, y). It does not change once it is built."""

    def __init__(self, x: float, y: float, may_enclose: cython.bint, capacity: cython.int) -> None:
        self.x, self.y = x, y
        self.may_enclose = may_enclose
        self.count = 0
        self.length = 0.0
        self._cells = new_floats(4 * capacity)

    @cython.cfunc
    def cell(
        self, index: cython.int
    ) -> tuple[cython.double, cython.double, cython.double, cython.double]:
        at = 4 * index
        return self._cells[at], self._cells[at + 1], self._cells[at + 2], self._cells[at + 3]

    @cython.cfunc
    def add(
        self, ax: float, ay: float, bx: float, by: float, low: float, high: float
    ) -> cython.void:
        """Adds a span of a segment as a cell, unless it is empty."""
        if low > high:
            return
        at = 4 * self.count
        if at == len(self._cells):
            self._cells = grown_floats(self._cells, 2 * at + 16)
        self._cells[at], self._cells[at + 1] = between(ax, bx, low), between(ay, by, low)
        self._cells[at + 2], self._cells[at + 3] = between(ax, bx, high), between(ay, by, high)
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
        domain = Domain(self.x, self.y, may_enclose, self.count)
        for index in range(self.count):
            ax, ay, bx, by = self.cell(index)
            domain.add(ax, ay, bx, by, spans[2 * index], spans[2 * index + 1])
        return domain

    @cython.cfunc
    def part(self, first: cython.int, end: cython.int, low: float, high: float) -> Domain:
        """The same span of each of a run of cells."""
        domain = Domain(self.x, self.y, False, end - first)
        for index in range(first, end):
            ax, ay, bx, by = self.cell(index)
            domain.add(ax, ay, bx, by, low, high)
        return domain

    @cython.cfunc
    def pick(self, index: cython.int, share: float) -> tuple[cython.double, cython.double]:
        ax, ay, bx, by = self.cell(index)
        return between(ax, bx, share), between(ay, by, share)

    @cython.cfunc
    @cython.exceptval(-1)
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
    shape: Shape, x: float, y: float, level: float, reach: float, may_enclose: cython.bint
) -> Domain:
    """What the shape holds of the rim. No sine is used: its last bit depends on the machine."""
    # The tangent of half the angle at which a side is seen from the site.
    slope: float = 0.4
    if reach < 1.08 * level:
        slope = min(slope, 0.999 * sqrt((reach - level) * (reach + level)) / level)
    cosine = (1 - slope * slope) / (1 + slope * slope)
    sine = 2 * slope / (1 + slope * slope)
    domain = Domain(x, y, may_enclose, 8)
    triangles = IntList()
    by_start = MinHeap()
    dx, dy = _FIRST_X, _FIRST_Y
    is_closed: cython.bint = False
    while not is_closed:
        shape.spend(1)
        next_x, next_y = dx * cosine - dy * sine, dx * sine + dy * cosine
        if dx * _FIRST_Y - dy * _FIRST_X > 0 >= next_x * _FIRST_Y - next_y * _FIRST_X:
            next_x, next_y, is_closed = _FIRST_X, _FIRST_Y, True
        ax, ay, bx, by = x + reach * dx, y + reach * dy, x + reach * next_x, y + reach * next_y
        dx, dy = next_x, next_y

        shape.find_triangles(ax, ay, bx, by, triangles)
        for index in range(triangles.size):
            shape.spend(1)
            low, high = shape.span_in(triangles.items[index], ax, ay, bx, by)
            by_start.push(triangles.items[index], low)
        run_low, run_high = 2.0, -1.0
        while not by_start.is_empty():
            shape.spend(1)
            low, high = shape.span_in(by_start.pop(), ax, ay, bx, by)
            if low > run_high:
                domain.add(ax, ay, bx, by, run_low, run_high)
                run_low = low
            run_high = max(run_high, high)
        domain.add(ax, ay, bx, by, run_low, run_high)
    return domain
