"""The budget dimension of the paper's tables (§6): for each count, the least cost that it buys.

An entry is a partial solution. Its count is of edges or, if straight runs are free, of runs. Its
`head` and `tail` are the second and the last but one vertex of its open path, or NONE where no
edge could go straight on. An entry that is no better than another with fewer counts is dropped.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work


@cython.final
@cython.no_gc
@cython.cclass
class CountFronts:
    """Offers go to one unfinished front, until `close`."""

    work: Work
    counts: IntList  # For each entry, like all lists but `starts` and `_next`.
    lefts: IntList  # The entry that it was made from, or NONE.
    rights: IntList  # A second one, or NONE, or ~(edge + 1) for an edge that the entry draws.
    starts: IntList  # Front f is the entries `starts[f]:starts[f + 1]`, by rising count.
    costs: Floats
    _points: Points
    _heads: IntList
    _tails: IntList
    _next: IntList  # For each offer, another entry with its count, or NONE.
    _first: Ints  # For each count, 1 + the first offer in that linked list.
    cap: cython.int  # Offers with a greater count are dropped.
    max_entries: cython.int
    _kept: cython.int  # The entries of closed fronts. The offers come after them.
    _highest: cython.int  # The greatest count among the offers.

    def __init__(
        self, points: Points, cap: cython.int, work: cython.longlong, max_entries: cython.int
    ) -> None:
        self.work = Work(work)
        self.max_entries = max_entries
        self._points = points
        self.cap = cap
        self._highest = NONE
        self._kept = 0
        self._first = new_ints(cap + 1)
        self.starts = IntList()
        self.starts.push(0)
        self.counts = IntList()
        self.costs = new_floats(16)
        self.lefts = IntList()
        self.rights = IntList()
        self._heads = IntList()
        self._tails = IntList()
        self._next = IntList()

    @cython.cfunc
    def offer(
        self,
        count: cython.int,
        cost: float,
        head: cython.int,
        tail: cython.int,
        left: cython.int,
        right: cython.int,
    ) -> cython.void:
        if count > self.cap or cost == INFINITY:
            return
        entry = self._first[count] - 1
        while entry != NONE:
            if self._heads.items[entry] == head and self._tails.items[entry] == tail:
                if cost < self.costs[entry]:
                    self.costs[entry] = cost
                    self.lefts.items[entry] = left
                    self.rights.items[entry] = right
                return
            self.work.add(1)
            entry = self._next.items[entry - self._kept]
        self._next.push(self._first[count] - 1)
        self._first[count] = self._append(count, cost, head, tail, left, right) + 1
        self._highest = max(self._highest, count)

    @cython.cfunc
    def _append(
        self,
        count: cython.int,
        cost: float,
        head: cython.int,
        tail: cython.int,
        left: cython.int,
        right: cython.int,
    ) -> cython.int:
        entry = self.counts.push(count)
        if entry == len(self.costs):
            self.costs = grown_floats(self.costs, 2 * entry)
        self.costs[entry] = cost
        self._heads.push(head)
        self._tails.push(tail)
        self.lefts.push(left)
        self.rights.push(right)
        return entry

    @cython.cfunc
    def offer_all(self, front: cython.int) -> cython.void:
        for entry in range(self.starts.items[front], self.starts.items[front + 1]):
            head, tail = self._heads.items[entry], self._tails.items[entry]
            self.offer(self.counts.items[entry], self.costs[entry], head, tail, entry, NONE)

    @cython.cfunc
    def offer_joined(
        self, first: cython.int, second: cython.int, vertex: cython.int, extra: float
    ) -> cython.void:
        """Every pair of entries, whose paths meet at `vertex`."""
        begin, end = self.starts.items[second], self.starts.items[second + 1]
        for left in range(self.starts.items[first], self.starts.items[first + 1]):
            poll()
            if self.work.is_over():
                return
            count = self.counts.items[left]
            cost = self.costs[left] + extra
            head, before = self._heads.items[left], self._tails.items[left]
            self.work.add(end - begin + 1)
            for right in range(begin, end):
                total = count + self.counts.items[right]
                if total > self.cap + 1:
                    break
                if before != NONE:
                    total -= self._is_straight(before, vertex, self._heads.items[right])
                tail = self._tails.items[right]
                self.offer(total, cost + self.costs[right], head, tail, left, right)

    @cython.cfunc
    def offer_behind(
        self,
        front: cython.int,
        count: cython.int,
        price: float,
        head: cython.int,
        tail: cython.int,
        edge: cython.int,
    ) -> cython.void:
        """Filled water behind `edge`, which adds `count` and `price`."""
        for entry in range(self.starts.items[front], self.starts.items[front + 1]):
            cost = self.costs[entry] + price
            self.offer(self.counts.items[entry] + count, cost, head, tail, entry, ~(edge + 1))

    @cython.cfunc
    def offer_ringed(
        self, front: cython.int, price: float, start: cython.int, end: cython.int, edge: cython.int
    ) -> cython.void:
        """Open paths from the vertex `start` to `end`, which `edge` closes into a ring."""
        for entry in range(self.starts.items[front], self.starts.items[front + 1]):
            count = self.counts.items[entry] + 1
            count -= self._is_straight(end, start, self._heads.items[entry])
            count -= self._is_straight(self._tails.items[entry], end, start)
            self.offer(count, self.costs[entry] + price, NONE, NONE, entry, ~(edge + 1))

    @cython.cfunc
    def _is_straight(
        self, before: cython.int, vertex: cython.int, after: cython.int
    ) -> cython.bint:
        return min(before, vertex, after) != NONE and self._points.is_straight(
            before, vertex, after
        )

    @cython.cfunc
    def close(self) -> cython.int:
        """Makes a front of the offers that can still matter, and returns it."""
        offers_end = self.counts.size
        # The least costs with fewer counts. Each end that may go straight on can save one count.
        below = two_below = INFINITY
        for count in range(self._highest + 1):
            least = below
            entry = self._first[count] - 1
            self._first[count] = 0
            while entry != NONE:
                head, tail = self._heads.items[entry], self._tails.items[entry]
                cost = self.costs[entry]
                if cost < (two_below if min(head, tail) != NONE else below):
                    self._append(
                        count, cost, head, tail, self.lefts.items[entry], self.rights.items[entry]
                    )
                least = min(least, cost)
                entry = self._next.items[entry - self._kept]
            two_below, below = below, least
        self.work.add(self._highest + 2 + 4 * self._next.size)
        self._highest = NONE
        self._next.size = 0

        for entry in range(offers_end, self.counts.size):
            self._copy(entry, self._kept)
            self._kept += 1
        self.counts.size = self.lefts.size = self.rights.size = self._kept
        self._heads.size = self._tails.size = self._kept
        if self._kept + self.starts.size > self.max_entries:
            self.work.allow(-1)
        return self.starts.push(self._kept) - 1

    @cython.cfunc
    def _copy(self, source: cython.int, target: cython.int) -> cython.void:
        self.counts.items[target] = self.counts.items[source]
        self.costs[target] = self.costs[source]
        self._heads.items[target] = self._heads.items[source]
        self._tails.items[target] = self._tails.items[source]
        self.lefts.items[target] = self.lefts.items[source]
        self.rights.items[target] = self.rights.items[source]
