"""A sparse Cholesky factorization in blocks of 3 × 3, left-looking.

The matrix is a weighted sum of the squares of rows. It is summed where its factor will stand.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.focus.lists import KeyedLists
from pg_generalize._kernels.focus.ordering import FactorPattern
from pg_generalize._kernels.focus.rows import SparseRows
from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

# A pivot below this share of its diagonal entry is mostly rounding. Raising it only shortens the
# step in one direction, which the next steps make up for.
_LEAST_PIVOT: Final = 1e-14


@cython.cfunc
def _factor_pattern(node_count: cython.int, first: SparseRows, second: SparseRows) -> FactorPattern:
    neighbours = KeyedLists(node_count)
    _add_neighbours(neighbours, first)
    _add_neighbours(neighbours, second)
    return FactorPattern(neighbours)


@cython.cfunc
def _add_neighbours(neighbours: KeyedLists, rows: SparseRows) -> cython.void:
    unknowns = rows.unknowns.items
    for row in range(rows.count):
        poll()
        for term in range(rows.starts.items[row], rows.starts.items[row + 1]):
            for other in range(rows.starts.items[row], rows.starts.items[row + 1]):
                a, b = unknowns[term] // 3, unknowns[other] // 3
                # Most repeats follow at once.
                entry = neighbours.latest[a]
                if a != b and (entry == 0 or neighbours.values.items[entry] != b):
                    neighbours.add(a, b)


@cython.final
@cython.cclass
class BlockCholesky:
    """Unknown 3v + k is slot k of node v. An unknown that is in no row solves to its right side."""

    _starts: Ints  # As in `FactorPattern`.
    _rows: Ints
    _rank_of: Ints
    _values: Floats  # Nine for each block, row by row.
    _permuted: Floats
    _block_of: Ints  # For each row, its block in the current column.
    _cursors: Ints  # For each finished column, the block in the next row that it updates.
    _waiting: Ints  # For each row, the first of a list of the columns whose cursor is there.
    _next_waiting: Ints
    _work: Work

    def __init__(self, node_count: cython.int, work: Work) -> None:
        self._permuted, self._work = new_floats(3 * node_count), work
        self._block_of, self._cursors = new_ints(node_count), new_ints(node_count)
        self._waiting, self._next_waiting = new_ints(node_count), new_ints(node_count)

    @cython.cfunc
    def analyze(self, first: SparseRows, second: SparseRows) -> cython.void:
        """Makes room for the squares of these rows."""
        self._values = new_floats(0)  # Frees the old ones.
        pattern = _factor_pattern(len(self._cursors), first, second)
        self._work.spend(pattern.products.spent)
        self._starts, self._rows = pattern.starts.view(), pattern.rows.view()
        self._rank_of, self._values = pattern.rank_of, new_floats(9 * pattern.rows.size)

    @cython.cfunc
    def clear(self) -> cython.void:
        for block in range(len(self._rows)):
            poll()
            values: cython.pointer[cython.double] = cython.address(self._values[9 * block])
            for slot in range(9):
                values[slot] = 0

    @cython.cfunc
    def add_square(self, rows: SparseRows, row: cython.int, weight: float) -> cython.void:
        first, end = rows.starts.items[row], rows.starts.items[row + 1]
        self._work.spend(end - first)
        for term in range(first, end):
            a: cython.uint = rows.unknowns.items[term]
            rank, factor = self._rank_of[a // 3], weight * rows.factors[term]
            for other in range(first, end):
                b: cython.uint = rows.unknowns.items[other]
                column = self._rank_of[b // 3]
                if column <= rank:
                    slot: cython.int = 9 * self._find(rank, column) + 3 * (a % 3) + b % 3
                    self._values[slot] += factor * rows.factors[other]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1)
    def _find(self, row: cython.int, column: cython.int) -> cython.int:
        low = self._starts[column]
        high = low if row == column else self._starts[column + 1] - 1
        while low < high:
            middle = (low + high) >> 1
            if self._rows[middle] < row:
                low = middle + 1
            else:
                high = middle
        return low

    @cython.cfunc
    def factorize(self) -> cython.void:
        count: cython.int = len(self._rank_of)
        for column in range(count):
            self._waiting[column] = NONE
        for column in range(count):
            first = self._starts[column]
            for block in range(first, self._starts[column + 1]):
                self._block_of[self._rows[block]] = block
            d0, d1 = self._values[9 * first], self._values[9 * first + 4]
            d2 = self._values[9 * first + 8]
            earlier = self._waiting[column]
            while earlier != NONE:
                following = self._next_waiting[earlier]
                self._subtract(self._cursors[earlier], self._starts[earlier + 1])
                self._wait(earlier, self._cursors[earlier] + 1)
                earlier = following
            self._divide(first, self._starts[column + 1], d0, d1, d2)
            self._wait(column, first + 1)

    @cython.cfunc
    def _wait(self, column: cython.int, block: cython.int) -> cython.void:
        if block < self._starts[column + 1]:
            row = self._rows[block]
            self._cursors[column], self._next_waiting[column] = block, self._waiting[row]
            self._waiting[row] = column

    @cython.cfunc
    def _subtract(self, first: cython.int, end: cython.int) -> cython.void:
        """Takes each of these blocks, times the first's transpose, from the current column."""
        self._work.spend(end - first)
        b: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        b0, b1, b2, b3, b4, b5, b6, b7, b8 = b[0], b[1], b[2], b[3], b[4], b[5], b[6], b[7], b[8]
        for block in range(first, end):
            a: cython.pointer[cython.double] = cython.address(self._values[9 * block])
            slot = 9 * self._block_of[self._rows[block]]
            target: cython.pointer[cython.double] = cython.address(self._values[slot])
            for row in range(3):
                x, y, z = a[3 * row], a[3 * row + 1], a[3 * row + 2]
                target[3 * row] -= x * b0 + y * b1 + z * b2
                target[3 * row + 1] -= x * b3 + y * b4 + z * b5
                target[3 * row + 2] -= x * b6 + y * b7 + z * b8

    @cython.cfunc
    def _divide(
        self, first: cython.int, end: cython.int, d0: float, d1: float, d2: float
    ) -> cython.void:
        """Finishes a column whose diagonal was d. The diagonal of the factor is kept inverted."""
        self._work.spend(end - first)
        d: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        d[0] = _inverse_root(d[0], d0)
        d[3] *= d[0]
        d[6] *= d[0]
        d[4] = _inverse_root(d[4] - d[3] * d[3], d1)
        d[7] = (d[7] - d[6] * d[3]) * d[4]
        d[8] = _inverse_root(d[8] - d[6] * d[6] - d[7] * d[7], d2)
        for row in range(3 * first + 3, 3 * end):
            a: cython.pointer[cython.double] = cython.address(self._values[3 * row])
            a[0] *= d[0]
            a[1] = (a[1] - a[0] * d[3]) * d[4]
            a[2] = (a[2] - a[0] * d[6] - a[1] * d[7]) * d[8]

    @cython.cfunc
    def solve(self, vector: Floats) -> cython.void:
        """Replaces the right side by the solution."""
        count: cython.int = len(self._rank_of)
        for node in range(count):
            for slot in range(3):
                self._permuted[3 * self._rank_of[node] + slot] = vector[3 * node + slot]
        for column in range(count):
            self._forward(column)
        for column in range(count - 1, -1, -1):
            self._backward(column)
        for node in range(count):
            for slot in range(3):
                vector[3 * node + slot] = self._permuted[3 * self._rank_of[node] + slot]

    @cython.cfunc
    def _forward(self, column: cython.int) -> cython.void:
        first, end = self._starts[column], self._starts[column + 1]
        self._work.spend(end - first)
        d: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        own: cython.pointer[cython.double] = cython.address(self._permuted[3 * column])
        x = own[0] * d[0]
        y = (own[1] - d[3] * x) * d[4]
        z = (own[2] - d[6] * x - d[7] * y) * d[8]
        own[0], own[1], own[2] = x, y, z
        for block in range(first + 1, end):
            a: cython.pointer[cython.double] = cython.address(self._values[9 * block])
            v: cython.pointer[cython.double] = cython.address(self._permuted[3 * self._rows[block]])
            v[0] -= a[0] * x + a[1] * y + a[2] * z
            v[1] -= a[3] * x + a[4] * y + a[5] * z
            v[2] -= a[6] * x + a[7] * y + a[8] * z

    @cython.cfunc
    def _backward(self, column: cython.int) -> cython.void:
        poll()
        first = self._starts[column]
        d: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        own: cython.pointer[cython.double] = cython.address(self._permuted[3 * column])
        x, y, z = own[0], own[1], own[2]
        for block in range(first + 1, self._starts[column + 1]):
            a: cython.pointer[cython.double] = cython.address(self._values[9 * block])
            v: cython.pointer[cython.double] = cython.address(self._permuted[3 * self._rows[block]])
            x -= a[0] * v[0] + a[3] * v[1] + a[6] * v[2]
            y -= a[1] * v[0] + a[4] * v[1] + a[7] * v[2]
            z -= a[2] * v[0] + a[5] * v[1] + a[8] * v[2]
        own[2] = z * d[8]
        own[1] = (y - d[7] * own[2]) * d[4]
        own[0] = (x - d[3] * own[1] - d[6] * own[2]) * d[0]


@cython.cfunc
@cython.exceptval(check=False)
def _inverse_root(pivot: float, diagonal: float) -> float:
    if diagonal == 0:
        return 1
    return 1 / sqrt(max(fabs(pivot), _LEAST_PIVOT * diagonal))
