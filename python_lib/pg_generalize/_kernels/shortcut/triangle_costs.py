"""The paper's tables over all triangles of a pocket (§5), for prices that allow no pruning.

Each edge gets two costs: of what lies behind it as seen from open water, and as seen from filled
water. The time is cubic where all vertices see each other, so the work is counted before it is
done.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.shortcut.candidates import DAM, CandidateShortcuts
from pg_generalize._kernels.shortcut.pocket import Pocket
from pg_generalize._kernels.shortcut.spans import FILLED, OPEN

# A step is to try one triangle behind an edge.
_STEPS_TO_LOOK: Final[cython.longlong] = 20
_STEPS_PER_EDGE: Final[cython.longlong] = 24


@cython.final
@cython.no_gc
@cython.cclass
class TriangleCosts:
    """Once made, it has added the work of `shortcuts`, which cannot run if `work` is over."""

    _pocket: Pocket
    _ends: IntList  # Those from `start` are `_ends[_first[start + 1]:_first[start]]`, rising.
    _first: Ints
    _into: Ints  # The edges into a position are numbered from here, by falling start.
    _solved: Ints  # For each position, how many edges into it are solved.
    _starts: Ints  # For each edge, like the next four.
    _open_side: Ints  # The second side of the best triangle behind it, if that is open.
    _filled_side: Ints
    _from_open: Floats  # min(I[e], A[e] + its price).
    _from_filled: Floats  # min(A[e], I[e] + its price).
    _open_to: Floats  # `_from_open` of the solved edges from the current start, by their ends.
    _filled_to: Floats
    _separates: Flags  # For each edge, a bit for each state that is best ended by it.

    def __init__(self, pocket: Pocket, work: Work, max_shortcuts: cython.int) -> None:
        self._pocket = pocket
        last = pocket.last
        candidates = CandidateShortcuts(pocket, False, False)
        self._ends = ends = IntList()
        self._first = new_ints(last + 1)
        self._into = new_ints(last + 2)
        for start in range(last - 1, -1, -1):
            work.add(_STEPS_TO_LOOK * candidates.find(start, last, DAM))
            ends.push(start + 1)
            for index in range(candidates.ends.size):
                ends.push(candidates.ends.items[index])
            if start == 0:
                ends.push(last)
            self._first[start] = ends.size
            self._into[start + 2] += 1
            for index in range(self._first[start + 1] + 1, ends.size):
                work.add(_STEPS_PER_EDGE + self._into[ends.items[index] + 1])
                self._into[ends.items[index] + 1] += 1
            if work.is_over() or ends.size - (last - start) > max_shortcuts:
                work.allow(-1)
                return
        for position in range(last + 1):
            self._into[position + 1] += self._into[position]

    @cython.cfunc
    def shortcuts(self) -> IntList:
        """The vertices, two by two, of the shortcuts of the optimum (step 6 of §5)."""
        self._solve()
        pocket = self._pocket
        found, pending = IntList(), IntList()
        pending.push(OPEN if pocket.has_lid else FILLED)
        pending.push(pocket.last)
        pending.push(self._edge(0, pocket.last))
        while pending.size > 0:
            poll()
            edge, end, state = pending.pop(), pending.pop(), pending.pop()
            start = self._starts[edge]
            if end == start + 1:
                continue
            if self._separates[edge] & (1 << state):
                state = 1 - state
                found.push(pocket.vertex[start])
                found.push(pocket.vertex[end])
            side = self._open_side[edge] if state == OPEN else self._filled_side[edge]
            apex = self._starts[side]
            pending.push(state)
            pending.push(apex)
            pending.push(self._edge(start, apex))
            pending.push(state)
            pending.push(end)
            pending.push(side)
        return found

    @cython.cfunc
    def _solve(self) -> cython.void:
        count, last = self._ends.size, self._pocket.last
        self._solved = new_ints(last + 1)
        self._starts = new_ints(count)
        self._from_open, self._from_filled = new_floats(count), new_floats(count)
        self._open_side, self._filled_side = new_ints(count), new_ints(count)
        self._separates = new_flags(count)
        self._open_to, self._filled_to = new_floats(last + 1), new_floats(last + 1)
        for position in range(last + 1):
            self._open_to[position] = INFINITY
        for start in range(last - 1, -1, -1):
            for index in range(self._first[start + 1], self._first[start]):
                self._solve_edge(start, self._ends.items[index])
            for index in range(self._first[start + 1], self._first[start]):
                self._open_to[self._ends.items[index]] = INFINITY

    @cython.cfunc
    def _solve_edge(self, start: cython.int, end: cython.int) -> cython.void:
        """Step 5 of §5: `open_cost` is I[e], and `filled_cost` is A[e]."""
        poll()
        pocket = self._pocket
        points, per_area = pocket.waters.mesh.points, pocket.waters.prices.per_area
        edge = self._into[end] + self._solved[end]
        open_cost = filled_cost = INFINITY
        open_side = filled_side = NONE
        for side in range(edge - 1, self._into[end] - 1, -1):
            apex = self._starts[side]
            if self._open_to[apex] == INFINITY:
                continue
            cost = self._open_to[apex] + self._from_open[side]
            if cost < open_cost:
                open_cost, open_side = cost, side
            if self._filled_to[apex] + self._from_filled[side] < filled_cost:
                area = points.signed_area(
                    pocket.vertex[start], pocket.vertex[apex], pocket.vertex[end]
                )
                cost = self._filled_to[apex] + per_area * area + self._from_filled[side]
                if cost < filled_cost:
                    filled_cost, filled_side = cost, side
        price = pocket.price(start, end)
        from_open, from_filled = price, 0.0
        if end > start + 1:
            from_open = min(open_cost, filled_cost + price)
            from_filled = min(filled_cost, open_cost + price)
            is_dam: cython.bint = from_open < open_cost
            is_lake_edge: cython.bint = from_filled < filled_cost
            self._separates[edge] = is_dam << OPEN | is_lake_edge << FILLED
        self._solved[end] += 1
        self._starts[edge] = start
        self._open_side[edge], self._filled_side[edge] = open_side, filled_side
        self._from_open[edge] = self._open_to[end] = from_open
        self._from_filled[edge] = self._filled_to[end] = from_filled

    @cython.cfunc
    def _edge(self, start: cython.int, end: cython.int) -> cython.int:
        edge = self._into[end]
        while self._starts[edge] != start:
            edge += 1
        return edge
