"""The paper's tables I and A for the program with holes (§5), filled only where they are asked.

A span is a stretch of a pocket's shore. Its cost is that of the cheapest path from its start to
its end, along the shore and across shortcuts:

- OPEN: the path bounds open water. Shore costs its length, and shortcuts are dams.
- FILLED: the path bounds filled water. Shore is free, and shortcuts are the edges of lakes.

A shortcut's weight holds its length, the area behind it, and that span's cost in the other state.
A path either visits the span's split vertex, or jumps over it with a shortcut that has the same
split vertex. Splits follow the Delaunay triangles, so overlapping spans share their parts, and
with Delaunay edges alone this is the paper's linear case.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.shortcut.pocket import Pocket
from pg_generalize._kernels.shortcut.span_table import COST, SpanTable

# The state of the water just behind a span.
OPEN: Final = 0
FILLED: Final = 1

_SHORTCUTS_PER_SPAN: Final = 2
# Spans with nearby starts are asked together, so each run of starts has a table that fits a cache.
_TABLE_BITS: Final = 9


@cython.final
@cython.no_gc
@cython.cclass
class Spans:
    """Shortcuts must come by falling start, then rising end: all inside one come before it.

    Once `work` is over, costs have no meaning. A full table makes it so.
    """

    work: Work
    _pocket: Pocket
    _tables: list[SpanTable]
    _starts: IntList  # For each shortcut, like `_ends`, `_next` and `_weights`.
    _ends: IntList
    _next: IntList  # Another with the same split vertex and state. Shortcut 0 ends each list.
    _pending: IntList  # A stack of the starts and ends of spans to solve.
    _weights: Floats
    _first: Ints  # The head of each list of `_next`, at 2 * split vertex + state.
    _lake_end: Ints  # For each position, the first end of a lake's edge from there or later.
    _max_spans: cython.int
    _span_count: cython.int
    _choice: cython.int  # Set by `_least_cost`.

    def __init__(self, pocket: Pocket, work: Work, max_spans: cython.int) -> None:
        self.work = work
        self._max_spans = max_spans
        self._pocket = pocket
        self._tables = [SpanTable() for _ in range((pocket.last >> _TABLE_BITS) + 1)]
        self._span_count = 0
        self._pending = IntList()
        self._first = new_ints(2 * pocket.last)
        self._starts = IntList()
        self._ends = IntList()
        self._next = IntList()
        self._weights = new_floats(16)
        self._starts.size = self._ends.size = self._next.size = 1
        self._lake_end = new_ints(pocket.last + 1)

    @cython.cfunc
    def begin_cove(self, end: cython.int) -> cython.void:
        """Spans past `end` are asked no more."""
        self._lake_end[end] = end + 1

    @cython.cfunc
    def begin(self, start: cython.int) -> cython.void:
        """Comes before any shortcut or span with this start."""
        self._lake_end[start] = self._lake_end[start + 1]

    @cython.cfunc
    def add_shortcut(
        self,
        state: cython.int,
        start: cython.int,
        end: cython.int,
        weight: float,
        replaces_span: cython.bint,
    ) -> cython.void:
        """`replaces_span`: its own span was solved without it, and cost more."""
        shortcut = self._starts.push(start)
        if shortcut == len(self._weights):
            self._weights = grown_floats(self._weights, 2 * shortcut)
        if shortcut >= _SHORTCUTS_PER_SPAN * self._max_spans - 1:
            self.work.allow(-1)
        bucket = 2 * self._split(start, end) + state
        self._ends.push(end)
        self._weights[shortcut] = weight
        self._next.push(self._first[bucket])
        self._first[bucket] = shortcut
        if state == FILLED:
            self._lake_end[start] = min(self._lake_end[start], end)
        if replaces_span:
            self._span_count += self._table(start).store(state, start, end, weight)

    @cython.cfunc
    def cost(self, state: cython.int, start: cython.int, end: cython.int) -> float:
        pending = self._pending
        pending.size = 0
        cost = self._known_cost(state, start, end)
        if pending.size == 0:
            return cost
        while pending.size > 0 and not self.work.is_over():
            self._try_to_solve(
                state, pending.items[pending.size - 2], pending.items[pending.size - 1]
            )
        return self._known_cost(state, start, end)

    @cython.cfunc
    def _known_cost(self, state: cython.int, start: cython.int, end: cython.int) -> float:
        """Infinite for a span that is not solved yet, which is then put on the stack."""
        if self._is_trivial(state, start, end):
            return 0.0 if state == FILLED else self._pocket.price(start, end)
        table = self._table(start)
        slot = table.find(state, start, end)
        if slot != NONE:
            return table.records[slot + COST]
        self._pending.push(start)
        self._pending.push(end)
        return INFINITY

    @cython.cfunc
    def _try_to_solve(self, state: cython.int, start: cython.int, end: cython.int) -> cython.void:
        """Takes the span on top of the stack off it, or puts the parts that it lacks on top."""
        height = self._pending.size
        if self._table(start).find(state, start, end) != NONE:
            self._pending.size -= 2
            return
        best = self._least_cost(state, start, end)
        if self._pending.size == height:
            self._pending.size -= 2
            self._span_count += self._table(start).store(state, start, end, best)
        if max(self._span_count, self._pending.size // 2) >= self._max_spans:
            self.work.allow(-1)

    @cython.cfunc
    def _least_cost(self, state: cython.int, start: cython.int, end: cython.int) -> float:
        """From the span's parts. Sets `_choice` to the shortcut over its split vertex, or 0."""
        middle = self._split(start, end)
        best = self._known_cost(state, start, middle) + self._known_cost(state, middle, end)
        self._choice = 0
        shortcut = self._first[2 * middle + state]
        while shortcut != 0:
            poll()
            self.work.add(1)
            if start <= self._starts.items[shortcut] and self._ends.items[shortcut] <= end:
                cost = (
                    self._known_cost(state, start, self._starts.items[shortcut])
                    + self._weights[shortcut]
                    + self._known_cost(state, self._ends.items[shortcut], end)
                )
                if cost < best:
                    best, self._choice = cost, shortcut
            shortcut = self._next.items[shortcut]
        return best

    @cython.cfunc
    def trace(
        self, state: cython.int, start: cython.int, end: cython.int, shortcuts: IntList
    ) -> cython.void:
        """Appends the two ends of each shortcut that the cost of a solved span rests on.

        The choices are made anew, as storing them would make the tables half as large again.
        """
        pending = IntList()
        _push_span(pending, state, start, end)
        while pending.size > 0:
            end, start, state = pending.pop(), pending.pop(), pending.pop()
            if self._is_trivial(state, start, end):
                continue
            self._least_cost(state, start, end)
            shortcut = self._choice
            if shortcut == 0:
                leaves = rejoins = self._split(start, end)
            else:
                leaves = self._starts.items[shortcut]
                rejoins = self._ends.items[shortcut]
                shortcuts.push(leaves)
                shortcuts.push(rejoins)
                _push_span(pending, 1 - state, leaves, rejoins)
            _push_span(pending, state, start, leaves)
            _push_span(pending, state, rejoins, end)

    @cython.cfunc
    @cython.inline
    def _table(self, start: cython.int) -> SpanTable:
        return cython.cast(SpanTable, self._tables[start >> _TABLE_BITS])

    @cython.cfunc
    @cython.inline
    def _is_trivial(self, state: cython.int, start: cython.int, end: cython.int) -> cython.bint:
        return end - start < 2 or (state == FILLED and self._lake_end[start] > end)

    @cython.cfunc
    def _split(self, start: cython.int, end: cython.int) -> cython.int:
        """The position inside the span whose Delaunay triangle is nearest to the lid."""
        middle = start + 1
        while True:
            poll()
            self.work.add(1)
            if self._pocket.reach[middle] >= end:
                return middle
            middle = self._pocket.reach[middle]


@cython.cfunc
def _push_span(
    stack: IntList, state: cython.int, start: cython.int, end: cython.int
) -> cython.void:
    stack.push(state)
    stack.push(start)
    stack.push(end)
