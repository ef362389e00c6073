"""A region with its candidates and objective, to be solved for any `tau` or budget."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import isinf, sqrt

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.cheapest import CheapestCuts
from pg_generalize._kernels.dilation.fewest import fewest_cuts
from pg_generalize._kernels.dilation.measure import dilation_along
from pg_generalize._kernels.dilation.pruning import drop_needless_cuts
from pg_generalize._kernels.dilation.tour import EulerTour
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Floats

SIZE: Final = 0
LENGTH: Final = 1
WEIGHT: Final = 2

# A path of exactly tau times the length counts as short enough, however its sum was rounded.
_TIE: Final = 1e-12
# How closely the search for a budget brackets tau, where the cost is exact and where it is not.
_FINE: Final = 1e-10
_COARSE: Final = 1e-4


@cython.final
@cython.cclass
class PartitionProblem:
    """`solve` sets `cuts`, `cost` and `is_optimal`."""

    candidates: CandidateEdges
    cuts: Flags  # By candidate, the bridges included.
    cost: float
    is_optimal: cython.bint
    _tour: EulerTour
    _objective: cython.int  # SIZE, LENGTH or WEIGHT.
    _weights: Floats  # For SIZE they only break ties.
    _eps: float

    def __init__(
        self, candidates: CandidateEdges, objective: cython.int, weights: Floats, eps: float
    ) -> None:
        self.candidates = candidates
        self._objective = objective
        self._weights = weights
        self._eps = eps
        self._tour = EulerTour(candidates, weights)

    @cython.cfunc
    def solve(self, tau: float) -> cython.void:
        tour = self._tour
        self.is_optimal = tour.is_exact
        if isinf(tau):
            self.cuts = new_flags(self.candidates.count + 1)
            self.cost = 0.0
            return
        if tau > 1 and not isinf(2 * tau):
            tau *= 1 + _TIE
        if self._objective == SIZE:
            self.cuts = fewest_cuts(tour, tau)
        else:
            cheapest = CheapestCuts(tour, self._weights, tau, self._eps)
            self.cuts = cheapest.cuts
            self.is_optimal &= cheapest.is_optimal
        for candidate in range(self.candidates.count):
            self.cuts[candidate] |= tour.bridges[candidate]
        if not tour.is_exact or self._has_free_cut():
            drop_needless_cuts(self.candidates, self.cuts, self._weights, tau)
        self.cost = 0.0
        for candidate in range(self.candidates.count):
            if self.cuts[candidate]:
                self.cost += 1 if self._objective == SIZE else self._weights[candidate]

    @cython.cfunc
    def _has_free_cut(self) -> cython.bint:
        """An optimum may hold any number of those, needed or not."""
        for candidate in range(self.candidates.count):
            if self.cuts[candidate] and self._weights[candidate] == 0:
                return True
        return False

    @cython.cfunc
    def least_tau(self, budget: float) -> float:
        """Bisects (§2). What it returns was solved for, so it fits even if costs are not exact."""
        if self._fits(1, budget):
            return 1
        tour = self._tour
        high = dilation_along(tour, tour.bridges)
        if not self._fits(high, budget):
            # With room for rounding, nothing is cut but the bridges, and no cheaper set has those.
            high *= 1 + 1e-9
            if not self._fits(high, budget):
                raise InvalidInputError(
                    f"budget must be at least {describe(self.cost)} to join the holes of geom, "
                    f"got {describe(budget)}"
                )

        is_exact: cython.bint = tour.is_exact and (self._objective == SIZE or self._eps == 0)
        precision = _FINE if is_exact else _COARSE
        fitting = high
        low = 1.0
        misses = 0
        while high * (1 - precision) > low:
            # Once `high` is the answer, every probe misses. One just below it ends the search.
            probe = high * (1 - precision) if misses == 3 else sqrt(low) * sqrt(high)
            if not self._fits(probe, budget):
                low = probe
                misses += 1
                continue
            fitting = high = probe
            misses = 0
            if tour.is_exact:
                high = min(probe, dilation_along(tour, self.cuts))
        return high if high < fitting and self._fits(high, budget) else fitting

    @cython.cfunc
    def _fits(self, tau: float, budget: float) -> cython.bint:
        self.solve(tau)
        return self.cost <= budget
