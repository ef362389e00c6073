"""Mehrotra's predictor-corrector method for least squares under linear inequalities.

It minimizes half the sum of the squared residuals, plus a price times one unknown, with no
constraint below 0. Constraints may be added between calls, and it goes on from where it was. They
should be scaled so that 1 is a sizeable violation.

Most steps touch only the unknowns that are live in the factorization. A step of length t leaves
1 - t of the gradient, so it need not be evaluated, and the other unknowns can catch up later.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.focus.cholesky import BlockCholesky
from pg_generalize._kernels.focus.rows import SparseRows
from pg_generalize._kernels.geometry.arrays import grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

_MAX_STEPS: Final = 120
# Mehrotra's heuristics can cycle, and rounding can stall. So late steps are plain Newton steps,
# and later still a fine solution may be a thousand times less so.
_PLAIN_AFTER: Final = 40
_RELAXED_AFTER: Final = 60
# Rounding builds up in a gradient that is only scaled. So it is evaluated after this many steps,
# for each step after those, and for each whose gap is within this factor of a fine solution's.
_UNCHECKED_STEPS: Final = 8
_CHECKED_AFTER: Final = 24
_NEARLY: Final = 30.0
_TO_BOUNDARY: Final = 0.995
# Dual regularization: no constraint is stiffer than the inverse of this, or pivots would drown.
_COMPLIANCE: Final = 1e-12
# A restart gives old constraints this slack, and new ones this product of slack and multiplier.
_RESTART_SLACK: Final = 0.01
_NEW_PRODUCT: Final = 0.1
# So many short steps in a row, while infeasible, mean that the multipliers are far too small.
_SHORT_STEP: Final = 0.1
_PATIENCE: Final = 3
_BOOST: Final = 30.0
# The duality gap as a share of the objective, and the violation in the units of the unknowns.
_ROUGH_GAP: Final = 1e-2
_ROUGH_VIOLATION: Final = 1e-6
_FINE_GAP: Final = 1e-8
FINE_VIOLATION: Final = 1e-12
_NEGLIGIBLE: Final = 1e-5  # An objective below this counts as this.
_STEPS_FOR_CONSTRAINT: Final = 8  # Of work, in each step.


@cython.final
@cython.cclass
class InteriorPoint:
    x: Floats  # The unknowns.
    _residuals: SparseRows
    _constraints: SparseRows  # The first says that the priced unknown is not negative.
    _price: float
    _factor: BlockCholesky
    _work: Work
    _count: cython.int  # Of the constraints that the arrays below know.
    _slacks: Floats
    _multipliers: Floats
    _slack_steps: Floats
    _multiplier_steps: Floats
    _norms: Floats  # The squared norm of each constraint.
    _excess: Floats  # Each constraint's value less its slack.
    _weights: Floats
    _descent: Floats  # Minus the gradient of the Lagrangian, reduced to the live unknowns.
    _step: Floats
    _anchor: Floats  # The live unknowns at the last evaluation.
    _left: float  # The share of the gradient that the steps since then have left.
    _hidden_gain: float  # The part of `_decrement` that lay in the other unknowns then.
    _squares: float  # Half the sum of the squared residuals then.
    _gap: float
    _violation: float  # The greatest, squared.
    _decrement: float  # What the last step would have gained, taken whole.

    def __init__(
        self, x: Floats, residuals: SparseRows, constraints: SparseRows, price: float, work: Work
    ) -> None:
        self.x, self._residuals, self._constraints = x, residuals, constraints
        self._price, self._factor, self._work = price, BlockCholesky(len(x) // 3, work), work
        self._slacks, self._multipliers = new_floats(1), new_floats(1)
        self._descent, self._step = new_floats(len(x)), new_floats(len(x))
        self._left = 1

    @cython.cfunc
    def solve(self, is_fine: cython.bint) -> cython.bint:
        """False if it does not converge."""
        if self._count < self._constraints.count:
            self._restart()
        gap: float = _FINE_GAP if is_fine else _ROUGH_GAP
        violation: float = FINE_VIOLATION if is_fine else _ROUGH_VIOLATION
        short_steps = due = 0
        is_checked: cython.bint = False
        for steps in range(_MAX_STEPS):
            if is_fine and steps == _RELAXED_AFTER:
                gap, violation = 1000 * gap, 1000 * violation
            self._measure_constraints()
            enough = self._share_of_objective(gap)
            is_feasible: cython.bint = self._violation <= violation * violation
            is_at_rest: cython.bint = steps > 0 and self._decrement <= 100 * enough + gap
            if is_feasible and is_at_rest and self._gap <= enough and (is_checked or not is_fine):
                self._catch_up()
                return True
            is_checked = steps == due or (is_fine and self._gap <= _NEARLY * enough)
            if is_checked:
                self._evaluate()
                enough = self._share_of_objective(gap)
                due = steps + (_UNCHECKED_STEPS if steps < _CHECKED_AFTER else 1)
            self._factorize()
            product = 0.3 * self._gap / self._count if steps >= _PLAIN_AFTER else self._predict()
            length = self._take_step(max(product, 0.01 * enough / self._count))
            short_steps = short_steps + 1 if length < _SHORT_STEP and not is_feasible else 0
            if short_steps == _PATIENCE and steps < _PLAIN_AFTER:
                short_steps, due = 0, steps + 1
                self._step_back(_BOOST)
        return False

    @cython.cfunc
    def _share_of_objective(self, share: float) -> float:
        priced: float = self._price * max(self._constraints.slope(0, self.x), 0.0)
        return share * (self._squares + priced + _NEGLIGIBLE)

    @cython.cfunc
    def _restart(self) -> cython.void:
        rows, old, count = self._constraints, self._count, self._constraints.count
        self._factor.prepare(self._residuals, rows, old)
        self._anchor = new_floats(3 * self._factor.live_nodes.size)
        self._slacks = slacks = grown_floats(self._slacks, count)
        self._multipliers = multipliers = grown_floats(self._multipliers, count)
        self._slack_steps, self._multiplier_steps = new_floats(count), new_floats(count)
        self._norms, self._excess = new_floats(count), new_floats(count)
        self._weights, self._count = new_floats(count), count
        for row in range(old, count):
            poll()
            slacks[row] = fabs(rows.constants[row] + rows.slope(row, self.x))
            multipliers[row] = _NEW_PRODUCT / (slacks[row] + _RESTART_SLACK)
        for row in range(count):
            poll()
            self._norms[row] = rows.squared_norm(row)
        multipliers[0] = self._price
        self._step_back(1)

    @cython.cfunc
    def _step_back(self, boost: float) -> cython.void:
        """Leaves the boundary, so that long steps are possible again."""
        slacks, multipliers, count = self._slacks, self._multipliers, self._count
        total: float = _NEW_PRODUCT
        for row in range(1, count):
            slacks[row] += _RESTART_SLACK
            total += slacks[row] * multipliers[row]
        product = boost * total / count
        for row in range(1, count):
            multipliers[row] = max(multipliers[row], product / slacks[row])
        slacks[0] = max(slacks[0], product / self._price)
        multipliers[0] = max(multipliers[0], product / slacks[0])

    @cython.cfunc
    def _evaluate(self) -> cython.void:
        self._catch_up()
        residuals, rows, descent, x = self._residuals, self._constraints, self._descent, self.x
        for unknown in range(len(descent)):
            descent[unknown] = 0
        rows.add_multiple(0, -self._price, descent)
        self._squares = 0
        for row in range(residuals.count):
            self._work.spend(2)
            value = residuals.constants[row] + residuals.slope(row, x)
            residuals.add_multiple(row, -value, descent)
            self._squares += 0.5 * value * value
        for row in range(self._count):
            poll()
            rows.add_multiple(row, self._multipliers[row], descent)
        self._hidden_gain = self._factor.reduce(descent)
        for rank in range(len(self._anchor)):
            self._anchor[rank] = x[self._live_unknown(rank)]

    @cython.cfunc
    @cython.inline
    def _live_unknown(self, rank: cython.int) -> cython.int:
        return 3 * self._factor.live_nodes.items[rank // 3] + rank % 3

    @cython.cfunc
    def _catch_up(self) -> cython.void:
        """Moves the other unknowns as the steps since the last evaluation would have."""
        if self._left == 1:
            return
        x, way = self.x, self._step
        for rank in range(len(self._anchor)):
            unknown = self._live_unknown(rank)
            way[unknown] = x[unknown] - self._anchor[rank]
        self._factor.extend(way, 1 - self._left)
        for rank in range(len(self._anchor)):
            way[self._live_unknown(rank)] = 0
        for unknown in range(len(x)):
            x[unknown] += way[unknown]
        self._left = 1

    @cython.cfunc
    def _measure_constraints(self) -> cython.void:
        rows = self._constraints
        self._gap = self._violation = 0
        for row in range(self._count):
            self._work.spend(_STEPS_FOR_CONSTRAINT)
            value = rows.constants[row] + rows.slope(row, self.x)
            self._excess[row] = value - self._slacks[row]
            self._gap += self._slacks[row] * self._multipliers[row]
            if value < 0:
                self._violation = max(self._violation, value * value / self._norms[row])

    @cython.cfunc
    def _factorize(self) -> cython.void:
        factor = self._factor
        factor.reset()
        for row in range(self._count):
            softness = self._slacks[row] / self._multipliers[row] + _COMPLIANCE * self._norms[row]
            self._weights[row] = 1 / softness
            self._slack_steps[row] = self._multiplier_steps[row] = 0
            factor.add_square(self._constraints, row, self._weights[row])
        factor.factorize()

    @cython.cfunc
    def _predict(self) -> float:
        """The product of slack and multiplier to aim at, by how far a step towards 0 would get."""
        length: float = min(self._find_direction(0), 1.0)
        predicted: float = 0.0
        for row in range(self._count):
            slack = self._slacks[row] + length * self._slack_steps[row]
            predicted += slack * (self._multipliers[row] + length * self._multiplier_steps[row])
            # After a short predictor, its whole second-order term would mislead.
            self._slack_steps[row] *= length
        share = predicted / self._gap
        return min(share * share * share, 1.0) * self._gap / self._count

    @cython.cfunc
    def _take_step(self, product: float) -> float:
        """Returns the share of the whole step that it took."""
        length: float = min(_TO_BOUNDARY * self._find_direction(product), 1.0)
        self._decrement = self._left * self._left * self._hidden_gain
        for rank in range(len(self._anchor)):
            unknown = self._live_unknown(rank)
            self._decrement += self._step[unknown] * self._descent[unknown]
            self.x[unknown] += length * self._step[unknown]
            self._descent[unknown] *= 1 - length
        self._left *= 1 - length
        self._decrement = fabs(self._decrement)
        for row in range(self._count):
            self._slacks[row] += length * self._slack_steps[row]
            self._multipliers[row] += length * self._multiplier_steps[row]
        return length

    @cython.cfunc
    def _find_direction(self, product: float) -> float:
        """Newton's step towards this product of each slack and its multiplier, corrected by the
        steps found before. Returns the length, up to 2, at which one of them reaches 0.
        """
        rows, step = self._constraints, self._step
        slack_steps, multiplier_steps = self._slack_steps, self._multiplier_steps
        for rank in range(len(self._anchor)):
            unknown = self._live_unknown(rank)
            step[unknown] = self._descent[unknown]
        for row in range(self._count):
            poll()
            wanted = product - slack_steps[row] * multiplier_steps[row]
            slack_steps[row] = wanted / self._multipliers[row] - self._slacks[row]
            multiplier_steps[row] = self._weights[row] * (slack_steps[row] - self._excess[row])
            rows.add_multiple(row, multiplier_steps[row], step)
        self._factor.solve(step)
        length: float = 2.0
        for row in range(self._count):
            poll()
            slack, multiplier = self._slacks[row], self._multipliers[row]
            multiplier_steps[row] -= self._weights[row] * rows.slope(row, step)
            slack_steps[row] -= slack * multiplier_steps[row] / multiplier
            if slack + length * slack_steps[row] < 0:
                length = -slack / slack_steps[row]
            if multiplier + length * multiplier_steps[row] < 0:
                length = -multiplier / multiplier_steps[row]
        return length
