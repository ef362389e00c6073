"""What an edge and an area cost. All variants of the hull but its budgets differ only in this."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, M_PI, atan2, fmod

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points

# In degrees. It lets an edge at exactly the tolerance pass, although its angle is rounded.
_ANGLE_SLACK: Final = 1e-12
# A shortcut is dropped only if it fails by much more than rounding could explain.
MARGIN: Final = 1e-13


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def pays_to_open(cross: float, base: float, legs: float, radius: float) -> cython.bint:
    """Whether to open a triangle with half the area of `cross`. Never at an infinite radius."""
    return 0.5 * abs(cross) - radius * (legs - base) > MARGIN * (radius + legs) * legs


@cython.cfunc
@cython.exceptval(check=False)
def pair_key(a: cython.longlong, b: cython.longlong) -> cython.longlong:
    return min(a, b) << 32 | max(a, b)


@cython.final
@cython.no_gc
@cython.cclass
class EdgeStyle:
    """Which edges are allowed, and how often their length counts: the schematization of §7."""

    _orientations: Floats  # In degrees, like `_tolerance`.
    _penalty: float  # Infinite for a strict style, which forbids what is past the tolerance.
    _tolerance: float
    given: set[int] | None  # The `pair_key` of each allowed shortcut, or None to allow all.

    def __init__(self, orientations: list[float], penalty: float, tolerance: float) -> None:
        self._orientations = new_floats(len(orientations))
        for index in range(len(orientations)):
            self._orientations[index] = fmod(orientations[index], 180)
        self._penalty = penalty
        self._tolerance = tolerance
        self.given = None

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_strict(self) -> cython.bint:
        return len(self._orientations) > 0 and self._penalty == INFINITY

    @cython.cfunc
    def factor(self, points: Points, a: cython.int, b: cython.int, is_input: cython.bint) -> float:
        """At least 1, and infinite for a shortcut that is not allowed."""
        if not is_input and self.given is not None and pair_key(a, b) not in self.given:
            return INFINITY
        if len(self._orientations) == 0 or (is_input and self.is_strict()):
            return 1
        if points.precedes(b, a):
            a, b = b, a
        angle = atan2(points.y[b] - points.y[a], points.x[b] - points.x[a]) * 180 / M_PI
        deviation = 90.0
        for index in range(len(self._orientations)):
            poll()
            apart = fmod(angle - self._orientations[index] + 360, 180)
            deviation = min(deviation, apart, 180 - apart)
        if self.is_strict():
            return 1 if deviation <= self._tolerance + _ANGLE_SLACK else INFINITY
        return 1 + self._penalty * deviation / 45


@cython.final
@cython.no_gc
@cython.cclass
class Prices:
    per_length: float  # The paper's lambda.
    per_area: float  # 1 - lambda.
    per_edge: float  # A Lagrange multiplier for a budget of edges, or 0.
    style: EdgeStyle | None

    def __init__(
        self, per_length: float, per_area: float, per_edge: float, style: EdgeStyle | None
    ) -> None:
        self.per_length = per_length
        self.per_area = per_area
        self.per_edge = per_edge
        self.style = style

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_plain(self) -> cython.bint:
        """Whether a shorter way is always allowed, and cheaper."""
        return self.style is None and self.per_edge == 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_restricted(self) -> cython.bint:
        return self.style is not None and (self.style.given is not None or self.style.is_strict())

    @cython.cfunc
    @cython.inline
    def edge(self, points: Points, a: cython.int, b: cython.int, is_input: cython.bint) -> float:
        """`is_input`: it is an edge of the input, which is always allowed."""
        factor = 1.0 if self.style is None else self.style.factor(points, a, b, is_input)
        if factor == INFINITY:
            return INFINITY
        return self.per_length * factor * points.distance(a, b) + self.per_edge
