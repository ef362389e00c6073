"""The minimum-degree order of elimination, and the pattern of the Cholesky factor that it gives.

The elimination graph is kept explicitly. That takes as many steps as one factorization has products
of blocks, so a layer that is too large is refused here, before any arithmetic.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.focus.limits import block_budget, product_budget
from pg_generalize._kernels.focus.rows import SparseRows
from pg_generalize._kernels.geometry.arrays import IntList, full_ints, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.keyed_lists import KeyedLists
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.work import Work

# Nodes that start with more neighbours come last. Their long lists are never gone through.
_DENSE: Final = 256


@cython.final
@cython.cclass
class FactorPattern:
    """Column j has the blocks `starts[j]:starts[j + 1]` by rising row, the diagonal one first."""

    rank_of: Ints  # For each node, its row and column.
    starts: IntList
    rows: IntList  # For each block.
    blocks: Work
    products: Work  # Of two blocks, in one factorization.

    def __init__(self, neighbours: KeyedLists) -> None:
        """Each pair of neighbours is listed for both, and may be repeated."""
        count: cython.int = len(neighbours.latest)
        self.rank_of = new_ints(count)
        self.starts, self.rows = IntList(count + 1), IntList(4 * count)
        self.blocks, self.products = block_budget(), product_budget()
        self.starts.push(0)
        graph = _EliminationGraph(neighbours)
        dense = graph.dense.view()
        for _ in range(count - len(dense)):
            node = graph.least()
            first = graph.firsts[node]
            self._add_column(node, graph.pool.items, first, first + graph.degrees[node])
            graph.eliminate(node)
        for rank in range(len(dense)):
            self._add_column(dense[rank], dense, rank + 1, len(dense))
        self._sort_columns()

    @cython.cfunc
    def _add_column(
        self, node: cython.int, others: Ints, first: cython.int, end: cython.int
    ) -> cython.void:
        size: cython.longlong = end - first + 1
        self.blocks.spend(size)
        self.products.spend(size * (size + 1) // 2)
        self.rows.push(node)
        for slot in range(first, end):
            self.rows.push(others[slot])
        self.rank_of[node] = self.starts.push(self.rows.size) - 1

    @cython.cfunc
    def _sort_columns(self) -> cython.void:
        rows, unused = self.rows.items, new_ints(len(self.rank_of))
        for block in range(self.rows.size):
            rows[block] = self.rank_of[rows[block]]
        for column in range(len(self.rank_of)):
            poll()
            first, end = self.starts.items[column] + 1, self.starts.items[column + 1]
            if end - first > 1:
                sort_by_key(unused[: end - first], rows[first:end])


@cython.final
@cython.cclass
class _EliminationGraph:
    """The neighbours of node v are `pool[firsts[v]:firsts[v] + degrees[v]]`."""

    pool: IntList
    firsts: Ints
    degrees: Ints
    rooms: Ints  # How many neighbours fit where they are now.
    dense: IntList
    is_dense: Flags
    seen: Ints  # For each node, the last `stamp` with which it was met.
    stamp: cython.int
    heads: Ints  # For each degree, the first of a doubly linked list of the nodes that have it.
    nexts: Ints
    previous: Ints
    lowest: cython.int  # No node has a lower degree.

    def __init__(self, neighbours: KeyedLists) -> None:
        count: cython.int = len(neighbours.latest)
        self.pool, self.dense, self.is_dense = IntList(8 * count), IntList(), new_flags(count)
        self.firsts, self.degrees, self.rooms = new_ints(count), new_ints(count), new_ints(count)
        self.seen, self.nexts, self.previous = new_ints(count), new_ints(count), new_ints(count)
        self.heads = full_ints(count, NONE)
        for node in range(count):
            poll()
            self.stamp += 1
            self.firsts[node] = self.pool.size
            entry = neighbours.latest[node]
            while entry != 0:
                other, entry = neighbours.values.items[entry], neighbours.earlier.items[entry]
                if self.seen[other] != self.stamp:
                    self.seen[other] = self.stamp
                    self.pool.push(other)
            self.degrees[node] = self.rooms[node] = self.pool.size - self.firsts[node]
            if self.degrees[node] > _DENSE:
                self.is_dense[node] = True
                self.dense.push(node)
            else:
                self._enlist(node)

    @cython.cfunc
    def _enlist(self, node: cython.int) -> cython.void:
        degree = self.degrees[node]
        self.nexts[node], self.previous[node] = self.heads[degree], NONE
        if self.heads[degree] != NONE:
            self.previous[self.heads[degree]] = node
        self.heads[degree] = node
        self.lowest = min(self.lowest, degree)

    @cython.cfunc
    def _delist(self, node: cython.int) -> cython.void:
        before, after = self.previous[node], self.nexts[node]
        if before == NONE:
            self.heads[self.degrees[node]] = after
        else:
            self.nexts[before] = after
        if after != NONE:
            self.previous[after] = before

    @cython.cfunc
    def least(self) -> cython.int:
        while self.heads[self.lowest] == NONE:
            self.lowest += 1
        return self.heads[self.lowest]

    @cython.cfunc
    def eliminate(self, node: cython.int) -> cython.void:
        """Its neighbours become each other's."""
        self._delist(node)
        for slot in range(self.firsts[node], self.firsts[node] + self.degrees[node]):
            poll()
            other = self.pool.items[slot]
            if not self.is_dense[other]:
                self._delist(other)
                self._inherit(other, node)
                self._enlist(other)

    @cython.cfunc
    def _inherit(self, heir: cython.int, node: cython.int) -> cython.void:
        pool = self.pool
        self.stamp += 1
        self.seen[heir] = self.stamp
        first = self.firsts[heir]
        size: cython.int = 0
        for slot in range(first, first + self.degrees[heir]):
            other = pool.items[slot]
            self.seen[other] = self.stamp
            pool.items[first + size] = other
            size += other != node
        for slot in range(self.firsts[node], self.firsts[node] + self.degrees[node]):
            other = pool.items[slot]
            if self.seen[other] != self.stamp:
                if size == self.rooms[heir]:
                    first = self._move(heir, size)
                pool.items[first + size] = other
                size += 1
        self.degrees[heir] = size

    @cython.cfunc
    def _move(self, node: cython.int, size: cython.int) -> cython.int:
        """Gives its list twice the room at the pool's end, and returns where it starts."""
        old = self.firsts[node]
        self.firsts[node], self.rooms[node] = self.pool.size, 2 * size + 2
        for rank in range(self.rooms[node]):
            self.pool.push(self.pool.items[old + rank] if rank < size else 0)
        return self.firsts[node]


@cython.cfunc
def factor_pattern(node_count: cython.int, first: SparseRows, second: SparseRows) -> FactorPattern:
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
