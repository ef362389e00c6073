"""A set of directed lines, as cells in order of direction.

A cell spans at most a right angle of directions. For each of them it holds the offsets between
two bounds. A bound is a point and a signed radius: the lines that are tangent to that circle.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.plane import inverse_lerp
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, length
from pg_generalize._kernels.stabbing.constants import HIGH, LARGE, LOW
from pg_generalize._kernels.stabbing.plane import NOISE, TIE, between, direction_of

# A cell is two directions, then the lower and the upper bound.
_CELL: Final = 10
# Every object lies within this distance of the origin.
_EVERYWHERE: Final = 8.0


@cython.final
@cython.cclass
class LineSet:
    cells: Floats
    count: cython.int
    direction: Vector  # With `offset`, the line that was picked last.
    offset: float

    def __init__(self) -> None:
        self.cells = new_floats(4 * _CELL)
        self.count = 0
        self.direction = vector(1, 0)
        self.offset = 0.0

    @cython.cfunc
    @cython.inline
    def clear(self, room: cython.int) -> cython.void:
        """Gives a large array back. Makes room for many cells at once, since growing copies."""
        self.count = 0
        if room > LARGE or len(self.cells) > LARGE * _CELL:
            self.cells = new_floats((room + room // 8 + 4) * _CELL)

    @cython.cfunc
    def fill(self) -> cython.void:
        self.count = 0
        origin = vector(0, 0)
        for quarter in range(4):
            self.add(
                direction_of(quarter),
                direction_of(quarter + 1),
                origin,
                -_EVERYWHERE,
                origin,
                _EVERYWHERE,
            )

    @cython.cfunc
    def fill_half(self, middle: Vector) -> cython.void:
        """The lines within a right angle of this direction."""
        self.count = 0
        origin = vector(0, 0)
        self.add(-left(middle), middle, origin, -_EVERYWHERE, origin, _EVERYWHERE)
        self.add(middle, left(middle), origin, -_EVERYWHERE, origin, _EVERYWHERE)

    @cython.cfunc
    def add(
        self,
        first: Vector,
        last: Vector,
        low: Vector,
        low_radius: float,
        high: Vector,
        high_radius: float,
    ) -> cython.void:
        """Appends a cell, or widens the last one if this continues it."""
        at = self.count * _CELL
        before = at - _CELL
        if (
            before >= 0
            and self._holds(before + 4, low)
            and self._holds(before + 7, high)
            and self.cells[before + 6] == low_radius
            and self.cells[before + 9] == high_radius
            and self._holds(before + 2, first)
            and dot(self.first(self.count - 1), last) >= 0
        ):
            self._put(before + 2, last)
            return
        if at == len(self.cells):
            self.cells = grown_floats(self.cells, 2 * at)
        self._put(at, first)
        self._put(at + 2, last)
        self._put(at + 4, low)
        self.cells[at + 6] = low_radius
        self._put(at + 7, high)
        self.cells[at + 9] = high_radius
        self.count += 1

    @cython.cfunc
    @cython.inline
    def _put(self, at: cython.int, value: Vector) -> cython.void:
        self.cells[at] = value.real
        self.cells[at + 1] = value.imag

    @cython.cfunc
    @cython.inline
    def _holds(self, at: cython.int, value: Vector) -> cython.bint:
        return self.cells[at] == value.real and self.cells[at + 1] == value.imag

    @cython.cfunc
    def add_copy(self, source: LineSet, cell: cython.int) -> cython.void:
        at = cell * _CELL
        self.add(
            vector(source.cells[at], source.cells[at + 1]),
            vector(source.cells[at + 2], source.cells[at + 3]),
            vector(source.cells[at + 4], source.cells[at + 5]),
            source.cells[at + 6],
            vector(source.cells[at + 7], source.cells[at + 8]),
            source.cells[at + 9],
        )

    @cython.cfunc
    @cython.inline
    def first(self, cell: cython.int) -> Vector:
        return vector(self.cells[cell * _CELL], self.cells[cell * _CELL + 1])

    @cython.cfunc
    @cython.inline
    def last(self, cell: cython.int) -> Vector:
        return vector(self.cells[cell * _CELL + 2], self.cells[cell * _CELL + 3])

    @cython.cfunc
    @cython.inline
    def center(self, cell: cython.int, bound: cython.int) -> Vector:
        at = cell * _CELL + 4 + 3 * bound
        return vector(self.cells[at], self.cells[at + 1])

    @cython.cfunc
    @cython.inline
    def radius(self, cell: cython.int, bound: cython.int) -> float:
        return self.cells[cell * _CELL + 6 + 3 * bound]

    @cython.cfunc
    @cython.inline
    def offset_at(self, cell: cython.int, bound: cython.int, direction: Vector) -> float:
        at = cell * _CELL + 4 + 3 * bound
        return cross(direction, vector(self.cells[at], self.cells[at + 1])) + self.cells[at + 2]

    @cython.cfunc
    def pick(self, cell: cython.int, direction: Vector) -> cython.void:
        self.direction = direction
        low, high = self.offset_at(cell, LOW, direction), self.offset_at(cell, HIGH, direction)
        self.offset = (low + high) / 2

    @cython.cfunc
    def run_end(self, cell: cython.int) -> cython.int:
        """The last of the cells that follow this one without a gap in direction."""
        while cell + 1 < self.count and length(self.first(cell + 1) - self.last(cell)) <= TIE:
            cell += 1
        return cell

    @cython.cfunc
    def pick_middle(self) -> cython.void:
        """Picks a line that halves the set, so it is as far from failing as is easy to find."""
        rest: float = 0.0
        # Starting after the widest gap keeps a set that spans the first direction in one piece.
        start = 0
        widest: float = -INFINITY
        for cell in range(self.count):
            rest += self._area(cell) / 2
            gap = length(self.first(cell) - self.last((cell + self.count - 1) % self.count))
            if gap > widest:
                start, widest = cell, gap
        for step in range(self.count):
            cell = (start + step) % self.count
            area = self._area(cell)
            if rest <= area or step == self.count - 1:
                t: float = min(max(inverse_lerp(0, area, rest), 0.1), 0.9)
                self.pick(cell, between(self.first(cell), self.last(cell), t))
                return
            rest -= area

    @cython.cfunc
    def _area(self, cell: cython.int) -> float:
        return self._width(cell, 0.5) * length(self.last(cell) - self.first(cell))

    @cython.cfunc
    @cython.inline
    def _width(self, cell: cython.int, t: float) -> float:
        direction = between(self.first(cell), self.last(cell), t)
        return self.offset_at(cell, HIGH, direction) - self.offset_at(cell, LOW, direction)

    @cython.cfunc
    @cython.inline
    def is_wide(self, cell: cython.int) -> cython.bint:
        """Whether it has lines clear of its bounds. Where others graze an edge, rounding rules."""
        return self._width(cell, 0.5) >= 2 * NOISE

    @cython.cfunc
    def any_is_wide(self) -> cython.bint:
        for cell in range(self.count):
            if self.is_wide(cell):
                return True
        return False

    @cython.cfunc
    def pick_corner(self, cell: cython.int, end: cython.int, bound: cython.int) -> cython.void:
        """Picks a line just inside a corner of a wide cell. The LOW end is the clockwise one."""
        first, last = self.first(cell), self.last(cell)
        t: float = min(TIE / length(last - first), 0.5)
        while True:
            self.direction = between(first, last, t if end == LOW else 1 - t)
            low = self.offset_at(cell, LOW, self.direction)
            high = self.offset_at(cell, HIGH, self.direction)
            if high - low >= 2 * NOISE or t == 0.5:
                break
            t = min(4 * t, 0.5)
        self.offset = low + NOISE if bound == LOW else high - NOISE
