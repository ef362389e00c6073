"""The paper's tables over all triangles of a pocket (§5), with their budget dimension (§6).

Each edge gets two fronts: what can lie behind it as seen from open water, and as seen from filled
water.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.shortcut.candidates import DAM, CandidateShortcuts
from pg_generalize._kernels.shortcut.fronts import CountFronts
from pg_generalize._kernels.shortcut.mesh_walks import meets_vertex
from pg_generalize._kernels.shortcut.pocket import Pocket


@cython.final
@cython.no_gc
@cython.cclass
class TriangleFronts:
    seen_from_open: cython.int  # After `solve`, this and the next are the fronts of the base.
    seen_from_filled: cython.int
    nothing: cython.int  # The front of no edges at no cost.
    _pocket: Pocket
    _candidates: CandidateShortcuts
    _fronts: CountFronts
    _allow_holes: cython.bint
    _counts_bends: cython.bint
    _ends: IntList  # For each edge, a position, like `_starts`.
    _seeds: IntList  # Pairs of vertices, with filled water on their left.
    _sides: IntList  # Pairs of edges that make a triangle with the current one.
    _first: Ints  # The edges from `start` are `_first[start + 1]:_first[start]`, by rising end.
    _starts: Ints
    _last_into: Ints  # For each position, 1 + the last solved edge that ends there.
    _earlier_into: Ints  # For each edge, the one solved before it with the same end.
    _from_open: Ints  # For each edge, a front, like `_from_filled`.
    _from_filled: Ints

    def __init__(
        self,
        pocket: Pocket,
        fronts: CountFronts,
        counts_bends: cython.bint,
        allow_holes: cython.bint,
        mesh_only: cython.bint,
    ) -> None:
        self._pocket = pocket
        self._fronts = fronts
        self._counts_bends = counts_bends
        self._allow_holes = allow_holes
        self._candidates = CandidateShortcuts(pocket, False, mesh_only)
        self._seeds = IntList()
        self._ends = IntList()
        self._sides = IntList()
        fronts.offer(0, 0, NONE, NONE, NONE, NONE)
        self.seen_from_open = self.seen_from_filled = self.nothing = fronts.close()

    @cython.cfunc
    def solve(self) -> cython.void:
        """For the pocket as it is loaded now. It stops when the fronts have no work left."""
        self._list_edges()
        self._last_into = new_ints(self._pocket.last + 1)
        self._earlier_into = new_ints(self._ends.size)
        self._starts = new_ints(self._ends.size)
        self._from_open = new_ints(self._ends.size)
        self._from_filled = new_ints(self._ends.size)
        for start in range(self._pocket.last - 1, -1, -1):
            for edge in range(self._first[start + 1], self._first[start]):
                if self._fronts.work.is_over():
                    return
                self._solve_edge(start, edge)
                self._starts[edge] = start
                self._earlier_into[edge] = self._last_into[self._ends.items[edge]] - 1
                self._last_into[self._ends.items[edge]] = edge + 1
        self.seen_from_open = self._from_open[self._ends.size - 1]
        self.seen_from_filled = self._from_filled[self._ends.size - 1]

    @cython.cfunc
    def _list_edges(self) -> cython.void:
        last = self._pocket.last
        self._ends.size = 0
        self._first = new_ints(last + 1)
        for start in range(last - 1, -1, -1):
            self._ends.push(start + 1)
            if not self._fronts.work.is_over():
                self._fronts.work.add(20 * self._candidates.find(start, last, DAM))
                for index in range(self._candidates.ends.size):
                    self._ends.push(self._candidates.ends.items[index])
            if start == 0:
                self._ends.push(last)
            self._first[start] = self._ends.size
            if self._ends.size > self._fronts.max_entries:
                self._fronts.work.allow(-1)

    @cython.cfunc
    def _solve_edge(self, start: cython.int, edge: cython.int) -> cython.void:
        pocket = self._pocket
        fronts = self._fronts
        end = self._ends.items[edge]
        a, b = pocket.vertex[start], pocket.vertex[end]
        price = pocket.price(start, end)
        head, tail = self._if_continued(start, b), self._if_continued(end, a)
        if end == start + 1:
            fronts.offer(1, price, head, tail, NONE, NONE)
            self._from_open[edge] = fronts.close()
            self._from_filled[edge] = self.nothing
            return

        self._list_triangles(start, end)
        filled_behind, open_behind = self._filled_behind(a, b), self._open_behind()
        fronts.offer_all(open_behind)
        fronts.offer_behind(filled_behind, 1, price, head, tail, self._seed(b, a))
        self._from_open[edge] = fronts.close()
        if end - start == pocket.last:
            # Filled water at the base may have no shortcut to be found by.
            fronts.offer_behind(filled_behind, 0, 0, NONE, NONE, self._seed(b, a))
        else:
            fronts.offer_all(filled_behind)
        if self._allow_holes:
            lake_edge = NONE if end - start == pocket.last else self._seed(a, b)
            fronts.offer_ringed(open_behind, price, a, b, lake_edge)
        self._from_filled[edge] = fronts.close()

    @cython.cfunc
    def _list_triangles(self, start: cython.int, end: cython.int) -> cython.void:
        """Sets `_sides` to the two other edges of each triangle behind an edge."""
        self._sides.size = 0
        right = self._last_into[end] - 1
        while right != NONE:
            self._fronts.work.add(1)
            left = self._last_into[self._starts[right]] - 1
            if left >= self._first[start + 1]:
                self._sides.push(left)
                self._sides.push(right)
            right = self._earlier_into[right]

    @cython.cfunc
    def _filled_behind(self, a: cython.int, c: cython.int) -> cython.int:
        waters = self._pocket.waters
        for index in range(0, self._sides.size, 2):
            left, right = self._sides.items[index], self._sides.items[index + 1]
            b = self._pocket.vertex[self._starts[right]]
            cost = waters.prices.per_area * waters.mesh.points.signed_area(a, b, c)
            self._fronts.offer_joined(self._from_filled[left], self._from_filled[right], b, cost)
        return self._fronts.close()

    @cython.cfunc
    def _open_behind(self) -> cython.int:
        for index in range(0, self._sides.size, 2):
            left, right = self._sides.items[index], self._sides.items[index + 1]
            b = self._pocket.vertex[self._starts[right]]
            self._fronts.offer_joined(self._from_open[left], self._from_open[right], b, 0)
        return self._fronts.close()

    @cython.cfunc
    def _if_continued(self, corner: cython.int, other: cython.int) -> cython.int:
        """`other`, if the line from that vertex through this position meets another vertex."""
        if not self._counts_bends:
            return NONE
        self._fronts.work.add(20)
        return (
            other
            if meets_vertex(self._pocket.waters.mesh, other, self._pocket.vertex[corner])
            else NONE
        )

    @cython.cfunc
    def _seed(self, start: cython.int, end: cython.int) -> cython.int:
        self._seeds.push(start)
        return self._seeds.push(end) // 2

    @cython.cfunc
    def trace(self, entry: cython.int) -> IntList:
        """The vertices, two by two, of segments that have all of an entry's fill on their left."""
        ends = IntList()
        pending = IntList()
        pending.push(entry)
        while pending.size > 0:
            poll()
            entry = pending.pop()
            if entry < NONE:
                ends.push(self._seeds.items[2 * (~entry - 1)])
                ends.push(self._seeds.items[2 * (~entry - 1) + 1])
            elif entry != NONE:
                pending.push(self._fronts.lefts.items[entry])
                pending.push(self._fronts.rights.items[entry])
        return ends
