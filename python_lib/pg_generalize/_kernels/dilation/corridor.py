"""The two fronts of the candidate that the weighted program is closing.

In a corridor each face has one candidate behind it. From one to the next, all options move by the
same cost and length, and options come and go only at the ends of a front. So the fronts stay in
place, two offsets take the moves, and a step takes constant time on average however many options
there are. A long corridor, as between densified walls, thus needs neither copying nor thinning.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.dilation.cut_sets import NO_CUTS
from pg_generalize._kernels.dilation.fronts import ParetoFronts

# Up to this many options are moved at once, which rounds least.
_FEW: Final = 32
# An offset may be this many times a number that is stored with it, or that would lose its digits.
_MOST_OFFSET: Final = 8.0


@cython.final
@cython.cclass
class Corridor:
    """A front starts at its `_first_…`. Its options' values are those stored plus the offsets."""

    cheapest_cuts: cython.int  # Those of the cheapest option, as of `enter`.
    _unsatisfied: ParetoFronts
    _satisfied: ParetoFronts
    _first_unsatisfied: cython.int
    _first_satisfied: cython.int
    _cost_offset: float
    _length_offset: float

    def __init__(self) -> None:
        self._unsatisfied = ParetoFronts()
        self._satisfied = ParetoFronts()

    @cython.cfunc
    def load(
        self, source: ParetoFronts, unsatisfied: cython.int, satisfied: cython.int, end: cython.int
    ) -> cython.void:
        self._unsatisfied.size = self._satisfied.size = self._first_unsatisfied = (
            self._first_satisfied
        ) = 0
        self._cost_offset = self._length_offset = 0.0
        self._unsatisfied.add_shifted(source, unsatisfied, satisfied, 0, 0)
        self._satisfied.add_shifted(source, satisfied, end, 0, 0)

    @cython.cfunc
    def store(self, target: ParetoFronts) -> cython.int:
        """Appends both fronts, and returns where the satisfied one starts."""
        cost, length = self._cost_offset, self._length_offset
        target.add_shifted(
            self._unsatisfied, self._first_unsatisfied, self._unsatisfied.size, cost, length
        )
        satisfied = target.size
        target.add_shifted(
            self._satisfied, self._first_satisfied, self._satisfied.size, cost, length
        )
        return satisfied

    @cython.cfunc
    @cython.exceptval(check=False)
    def size(self) -> cython.int:
        return (
            self._unsatisfied.size
            - self._first_unsatisfied
            + self._satisfied.size
            - self._first_satisfied
        )

    @cython.cfunc
    def enter(self, length: float, wall: float) -> float:
        """Passes `wall` to a candidate. Returns the least cost, from which costs then count."""
        unsatisfied = self._unsatisfied
        self._length_offset += wall
        first = self._first_unsatisfied
        while (
            first < unsatisfied.size and unsatisfied.length[first] + self._length_offset > -length
        ):
            first += 1
        self._first_unsatisfied = first
        front = unsatisfied
        if first == unsatisfied.size:
            front, first = self._satisfied, self._first_satisfied
        base = front.cost[first] + self._cost_offset
        self._cost_offset = -front.cost[first]
        self.cheapest_cuts = front.cuts[first]
        return base

    @cython.cfunc
    def close(self, length: float, longest: float, weight: float, cuts: cython.int) -> cython.bint:
        """Makes the options those of the candidate entered. Whether that took a pass over them."""
        unsatisfied, satisfied = self._unsatisfied, self._satisfied
        cost_offset, length_offset = self._cost_offset, self._length_offset

        # The cheapest option that leaves the candidate its whole allowance.
        first = self._first_satisfied
        free_cost, free_cuts = satisfied.cost[first] + cost_offset, satisfied.cuts[first]
        while unsatisfied.size > self._first_unsatisfied and (
            unsatisfied.length[unsatisfied.size - 1] + length_offset <= -longest
        ):
            unsatisfied.size -= 1
            free_cost, free_cuts = (
                unsatisfied.cost[unsatisfied.size] + cost_offset,
                unsatisfied.cuts[unsatisfied.size],
            )

        while first < satisfied.size and satisfied.length[first] + length_offset > longest:
            first += 1
        self._first_satisfied = first
        while satisfied.size > first and satisfied.cost[satisfied.size - 1] + cost_offset >= weight:
            satisfied.size -= 1
        to_satisfy = satisfied.cost[first] + cost_offset if first < satisfied.size else weight
        while unsatisfied.size > self._first_unsatisfied and (
            unsatisfied.cost[unsatisfied.size - 1] + cost_offset >= to_satisfy
        ):
            unsatisfied.size -= 1

        is_moved: cython.bint = (
            self.size() <= _FEW
            or length_offset > _MOST_OFFSET * length
            or -cost_offset > _MOST_OFFSET * weight
        )
        if is_moved:
            _move(unsatisfied, self._first_unsatisfied, cost_offset, length_offset)
            _move(satisfied, first, cost_offset, length_offset)
            self._first_unsatisfied = self._first_satisfied = 0
            self._cost_offset = self._length_offset = cost_offset = length_offset = 0.0
        if free_cost < to_satisfy:
            unsatisfied.add(free_cost - cost_offset, -longest - length_offset, free_cuts, NO_CUTS)
        satisfied.add(weight - cost_offset, length - length_offset, cuts, NO_CUTS)
        return is_moved


@cython.cfunc
def _move(front: ParetoFronts, first: cython.int, cost: float, length: float) -> cython.void:
    """Applies the offsets, and drops the options before `first`."""
    end = front.size
    front.size = 0
    front.add_shifted(front, first, end, cost, length)
