"""A sparse Cholesky factorization in blocks of 3 × 3, left-looking.

The matrix is the sum of the squares of fixed rows, and of a few rows whose weights vary. It is
summed where its factor will stand. Those weights reach only the live columns: the rows' own, and
their ancestors in the elimination tree. So the others are factorized once (static condensation),
and what they leave of the live ones, the Schur complement, is where each further factorization
starts.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.focus.limits import block_budget
from pg_generalize._kernels.focus.ordering import factor_pattern
from pg_generalize._kernels.focus.rows import SparseRows
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

# A pivot below this share of its diagonal entry is mostly rounding. Raising it only shortens the
# step in one direction, which the next steps make up for.
_LEAST_PIVOT: Final = 1e-14
_STEPS_TO_ORDER: Final[cython.longlong] = 16  # For each block.


@cython.final
@cython.cclass
class BlockCholesky:
    """Unknown 3v + k is slot k of node v. An unknown that is in no row solves to its right side."""

    live_nodes: IntList  # The nodes of the live columns.
    _starts: Ints  # As in `FactorPattern`.
    _rows: Ints
    _rank_of: Ints
    _values: Floats  # Nine for each block, row by row.
    _permuted: Floats
    _block_of: Ints  # For each row, its block in the current column.
    _cursors: Ints  # For each finished column, the block in the next row that it updates.
    _waiting: Ints  # For each row, the first of a list of the columns whose cursor is there.
    _next_waiting: Ints
    _is_live: Flags  # For each column.
    _live: IntList  # Those columns, rising.
    _complement: Floats  # Their values, less what the other columns take.
    _taken: Floats  # For each unknown by rank, what the others take from its diagonal entry.
    _work: Work

    def __init__(self, node_count: cython.int, work: Work) -> None:
        self._permuted, self._work = new_floats(3 * node_count), work
        self._block_of, self._cursors = new_ints(node_count), new_ints(node_count)
        self._waiting, self._next_waiting = new_ints(node_count), new_ints(node_count)
        self._is_live, self._live = new_flags(node_count), IntList()
        self.live_nodes = IntList()

    @cython.cfunc
    def prepare(self, fixed: SparseRows, varying: SparseRows, known: cython.int) -> cython.void:
        """Readies it for these rows. The last call had `known` of the varying ones."""
        if known == 0 or not self._has_blocks(varying, known):
            self._analyze(fixed, varying)
        if self._mark_live(varying):
            self._condense(fixed)

    @cython.cfunc
    def _has_blocks(self, rows: SparseRows, first_row: cython.int) -> cython.bint:
        for row in range(first_row, rows.count):
            poll()
            first, end = rows.starts.items[row], rows.starts.items[row + 1]
            for term in range(first, end):
                for other in range(first, end):
                    rank = self._rank_of[rows.unknowns.items[term] // 3]
                    column = self._rank_of[rows.unknowns.items[other] // 3]
                    if column < rank and self._rows[self._find(rank, column)] != rank:
                        return False
        return True

    @cython.cfunc
    def _analyze(self, fixed: SparseRows, varying: SparseRows) -> cython.void:
        self._values = self._complement = new_floats(0)  # Frees the old ones.
        pattern = factor_pattern(len(self._cursors), fixed, varying)
        self._work.spend(pattern.products.spent + _STEPS_TO_ORDER * pattern.rows.size)
        self._starts, self._rows = pattern.starts.view(), pattern.rows.view()
        self._rank_of, self._is_live = pattern.rank_of, new_flags(len(self._cursors))
        self._live.size = 0

    @cython.cfunc
    def _mark_live(self, rows: SparseRows) -> cython.bint:
        """Whether there are new ones. A column's parent is the row of its second block."""
        known = self._live.size
        for term in range(rows.unknowns.size):
            self._is_live[self._rank_of[rows.unknowns.items[term] // 3]] = True
        self._live.size = 0
        for column in range(len(self._is_live)):
            if self._is_live[column]:
                self._live.push(column)
                if self._starts[column] + 1 < self._starts[column + 1]:
                    self._is_live[self._rows[self._starts[column] + 1]] = True
        self.live_nodes.size = 0
        for node in range(len(self._rank_of)):
            if self._is_live[self._rank_of[node]]:
                self.live_nodes.push(node)
        return self._live.size > known

    @cython.cfunc
    def _condense(self, fixed: SparseRows) -> cython.void:
        live_blocks: cython.int = 0
        for rank in range(self._live.size):
            column = self._live.items[rank]
            live_blocks += self._starts[column + 1] - self._starts[column]
        block_budget().check(len(self._rows) + live_blocks)
        self._values = self._complement = new_floats(0)
        self._values, self._complement = (
            new_floats(9 * len(self._rows)),
            new_floats(9 * live_blocks),
        )
        self._taken = new_floats(len(self._permuted))
        for row in range(fixed.count):
            self.add_square(fixed, row, 1)
        for column in range(len(self._is_live)):
            self._waiting[column] = NONE
        for column in range(len(self._is_live)):
            self._eliminate(column, not self._is_live[column])
        self._copy_live(True)

    @cython.cfunc
    def _copy_live(self, is_saving: cython.bint) -> cython.void:
        saved: cython.int = 0
        for rank in range(self._live.size):
            column = self._live.items[rank]
            first, size = self._starts[column], self._starts[column + 1] - self._starts[column]
            self._work.spend(size)
            own: cython.pointer[cython.double] = cython.address(self._values[9 * first])
            copy: cython.pointer[cython.double] = cython.address(self._complement[9 * saved])
            source, target = (own if is_saving else copy), (copy if is_saving else own)
            for slot in range(9 * size):
                target[slot] = source[slot]
            saved += size

    @cython.cfunc
    def reset(self) -> cython.void:
        """Takes out the varying rows."""
        self._copy_live(False)

    @cython.cfunc
    def add_square(self, rows: SparseRows, row: cython.int, weight: float) -> cython.void:
        first, end = rows.starts.items[row], rows.starts.items[row + 1]
        self._work.spend((end - first) * (end - first))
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
        for rank in range(self._live.size):
            self._waiting[self._live.items[rank]] = NONE
        for rank in range(self._live.size):
            self._eliminate(self._live.items[rank], True)

    @cython.cfunc
    def _eliminate(self, column: cython.int, is_last_visit: cython.bint) -> cython.void:
        """Subtracts the columns that wait for this one, and on its last visit finishes it."""
        first, end = self._starts[column], self._starts[column + 1]
        for block in range(first, end):
            self._block_of[self._rows[block]] = block
        d: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        taken: cython.pointer[cython.double] = cython.address(self._taken[3 * column])
        d0, d1, d2 = d[0] + taken[0], d[4] + taken[1], d[8] + taken[2]
        earlier = self._waiting[column]
        while earlier != NONE:
            following = self._next_waiting[earlier]
            self._subtract(self._cursors[earlier], self._starts[earlier + 1])
            self._wait(earlier, self._cursors[earlier] + 1)
            earlier = following
        if is_last_visit:
            self._divide(first, end, d0, d1, d2)
            self._wait(column, first + 1)
        else:
            taken[0], taken[1], taken[2] = d0 - d[0], d1 - d[4], d2 - d[8]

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
    def reduce(self, vector: Floats) -> float:
        """Eliminates the other unknowns from a right side, and leaves the rest at the live ones.

        Returns the others' part of the right side times the solution.
        """
        for node in range(len(self._rank_of)):
            self._load(vector, node)
        product: float = 0.0
        for column in range(len(self._is_live)):
            if not self._is_live[column]:
                self._forward(column)
                for slot in range(3 * column, 3 * column + 3):
                    product += self._permuted[slot] * self._permuted[slot]
        for rank in range(self.live_nodes.size):
            self._store(vector, self.live_nodes.items[rank])
        return product

    @cython.cfunc
    def solve(self, vector: Floats) -> cython.void:
        """Replaces a reduced right side by the solution, at the live unknowns."""
        for rank in range(self.live_nodes.size):
            self._load(vector, self.live_nodes.items[rank])
        for rank in range(self._live.size):
            self._forward(self._live.items[rank])
        for rank in range(self._live.size - 1, -1, -1):
            self._backward(self._live.items[rank])
        for rank in range(self.live_nodes.size):
            self._store(vector, self.live_nodes.items[rank])

    @cython.cfunc
    def extend(self, vector: Floats, share: float) -> cython.void:
        """Sets the other unknowns from the live ones, for a share of the last reduced side."""
        for rank in range(self.live_nodes.size):
            self._load(vector, self.live_nodes.items[rank])
        for column in range(len(self._is_live) - 1, -1, -1):
            if not self._is_live[column]:
                for slot in range(3 * column, 3 * column + 3):
                    self._permuted[slot] *= share
                self._backward(column)
        for node in range(len(self._rank_of)):
            self._store(vector, node)

    @cython.cfunc
    @cython.inline
    def _load(self, vector: Floats, node: cython.int) -> cython.void:
        for slot in range(3):
            self._permuted[3 * self._rank_of[node] + slot] = vector[3 * node + slot]

    @cython.cfunc
    @cython.inline
    def _store(self, vector: Floats, node: cython.int) -> cython.void:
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
        first, end = self._starts[column], self._starts[column + 1]
        self._work.spend(end - first)
        d: cython.pointer[cython.double] = cython.address(self._values[9 * first])
        own: cython.pointer[cython.double] = cython.address(self._permuted[3 * column])
        x, y, z = own[0], own[1], own[2]
        for block in range(first + 1, end):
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
