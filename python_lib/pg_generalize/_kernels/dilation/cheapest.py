"""The cuts of least weight, within a factor of 1 + eps that is proved for each input.

The paper rounds the weights (§4.4), which depends on their unit and is slow. Here one pass over
thinned fronts finds cuts, another a lower bound, and both are refined until they are close enough.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError, describe
from pg_generalize._kernels.dilation.fewest import fewest_cuts
from pg_generalize._kernels.dilation.program import WeightedProgram
from pg_generalize._kernels.dilation.tour import EulerTour
from pg_generalize._kernels.geometry.c_types import Flags, Floats

# Guesses from coastlines, which affect only the time: the gap between cost and bound at a coarse
# resolution, and how much a quarter more resolution narrows it.
_COARSE_RESOLUTION: Final = 16
_COARSE_GAP: Final = 0.4
_NARROWING: Final = 1.33
_MAX_EPS: Final = 1e100  # Infinity times a bound of 0 would be NaN.
_LAST_RESOLUTION: Final = 1 << 16


@cython.final
@cython.cclass
class CheapestCuts:
    cuts: Flags  # Besides the bridges.
    is_optimal: cython.bint  # For the tour, which may not be exact.
    _cost: float
    _bound: float  # No cuts cost less.

    def __init__(self, tour: EulerTour, weights: Floats, tau: float, eps: float) -> None:
        self.cuts = fewest_cuts(tour, tau)
        self._cost = _total_weight(self.cuts, weights)
        self._bound = 0.0
        self.is_optimal = self._cost == 0
        if self.is_optimal:
            return
        try:
            self._search(WeightedProgram(tour, weights, tau), min(eps, _MAX_EPS))
        except LimitError as error:
            goal = f"a cost within eps = {describe(eps)}" if eps > 0 else "the exact optimum"
            raise LimitError(
                f"proving {goal} {error.message}",
                "Use a larger eps, or objective 'size'. Integer weights are always solved "
                "exactly: make them smaller, or not all integers.",
            ) from None

    @cython.cfunc
    def _search(self, program: WeightedProgram, eps: float) -> cython.void:
        resolution = _refined(_COARSE_RESOLUTION, _COARSE_GAP, eps)
        # Cuts come close to the optimum sooner than bounds do, so they get half the resolution.
        self._find_cuts(program, resolution // 2)
        is_refined: cython.bint = False
        while self._cost > (1 + eps) * self._bound:
            if resolution > 0:
                self._bound = max(self._bound, program.run(resolution, True, self._cost))
            if is_refined and self._cost > (1 + eps) * self._bound:
                self._find_cuts(program, resolution // 2)
            if self._cost > (1 + eps) * self._bound:
                gap = 1 - self._bound / self._cost
                resolution = _refined(resolution + resolution // 4, gap, eps)
                is_refined = True
        self.is_optimal = self._cost <= self._bound

    @cython.cfunc
    def _find_cuts(self, program: WeightedProgram, resolution: cython.int) -> cython.void:
        cost = program.run(resolution, False, self._cost)
        if cost <= self._cost:
            self._cost, self.cuts = cost, program.cuts
        if not program.adder.has_thinned:
            self._bound = self._cost


@cython.cfunc
def _refined(resolution: cython.int, gap: float, eps: float) -> cython.int:
    """The resolution that should narrow `gap` to `eps`, or 0 for no thinning at all."""
    while gap > eps and resolution <= _LAST_RESOLUTION:
        resolution += resolution // 4
        gap /= _NARROWING
    return resolution if resolution <= _LAST_RESOLUTION else 0


@cython.cfunc
def _total_weight(cuts: Flags, weights: Floats) -> float:
    total = 0.0
    for candidate in range(len(cuts)):
        if cuts[candidate]:
            total += weights[candidate]
    return total
