"""One line without its repeated points, moved and scaled so that rounding has a fixed bound."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.work import Work

# The measures.
TIME: Final = 0
XY: Final = 1
XYZ: Final = 2

# In these units a distance is off by a few dozen epsilons at most.
_ROUNDING_EPSILONS: Final = 256
# More than any distance in the cube from -1 to 1.
_MAX_TOLERANCE: Final = 8.0


@cython.final
@cython.no_gc
@cython.cclass
class Trajectory:
    """Vertex 0 is the origin, and the largest coordinate has size 1.

    A computed distance up to `inner` is certainly within the tolerance, and one above `outer`
    certainly is not.
    """

    given: Points
    measure: cython.int
    tolerance: float  # In the units of `given`.
    count: cython.int
    origins: IntList  # Each vertex's index in `given`.
    x: Floats
    y: Floats
    z: Floats  # 0 unless the measure is XYZ.
    time: Floats  # M as given. 0 unless the measure is TIME.
    inner: float  # Negative for a tolerance below the rounding.
    outer: float
    work: Work  # A look at a vertex is about two steps.

    def __init__(
        self,
        given: Points,
        start: cython.int,
        stop: cython.int,
        measure: cython.int,
        tolerance: float,
    ) -> None:
        self.given = given
        self.measure = measure
        self.tolerance = tolerance
        self.work = Work(0)
        self.origins = distinct_points(given, start, stop, measure)
        self.count = self.origins.size
        self._fill()

    @cython.cfunc
    @cython.inline
    def third(self, point: cython.int) -> float:
        return _third(self.given, point, self.measure)

    @cython.cfunc
    def as_given(self, vertex: cython.int) -> list[float]:
        point = self.origins.items[vertex]
        return [self.given.x[point], self.given.y[point], self.third(point)]

    @cython.cfunc
    def is_straight(self, vertex: cython.int) -> cython.bint:
        """Whether it lies exactly between its neighbours, in all that the measure reads."""
        given, origins = self.given, self.origins
        a, b, c = origins.items[vertex - 1], origins.items[vertex], origins.items[vertex + 1]
        ax, bx, cx = given.x[a], given.x[b], given.x[c]
        ay, by, cy = given.y[a], given.y[b], given.y[c]
        az, bz, cz = self.third(a), self.third(b), self.third(c)
        return (
            min(ax, cx) <= bx <= max(ax, cx)
            and min(ay, cy) <= by <= max(ay, cy)
            and min(az, cz) <= bz <= max(az, cz)
            and orientation(ax, ay, bx, by, cx, cy) == 0
            and orientation(ax, az, bx, bz, cx, cz) == 0
            and orientation(ay, az, by, bz, cy, cz) == 0
        )

    @cython.cfunc
    def _fill(self) -> cython.void:
        given, first = self.given, self.origins.items[0]
        self.x, self.y = new_floats(self.count), new_floats(self.count)
        self.z, self.time = new_floats(self.count), new_floats(self.count)
        extent: float = 0.0
        for vertex in range(self.count):
            poll()
            point = self.origins.items[vertex]
            self.x[vertex] = given.x[point] - given.x[first]
            self.y[vertex] = given.y[point] - given.y[first]
            if self.measure == XYZ:
                self.z[vertex] = self.third(point) - self.third(first)
            elif self.measure == TIME:
                self.time[vertex] = self.third(point)
            extent = max(extent, abs(self.x[vertex]), abs(self.y[vertex]), abs(self.z[vertex]))
        scaled: float = _MAX_TOLERANCE
        if extent > 0:
            scaled = min(self.tolerance / extent, _MAX_TOLERANCE)
            for vertex in range(self.count):
                self.x[vertex] /= extent
                self.y[vertex] /= extent
                self.z[vertex] /= extent
        self.inner = scaled - _ROUNDING_EPSILONS * DBL_EPSILON
        self.outer = scaled + _ROUNDING_EPSILONS * DBL_EPSILON


@cython.cfunc
def distinct_points(
    given: Points, start: cython.int, stop: cython.int, measure: cython.int
) -> IntList:
    """Those of a line that the measure can tell from the one before. Refuses a time that falls."""
    distinct = IntList(stop - start)
    distinct.push(start)
    for point in range(start + 1, stop):
        poll()
        before, here = _third(given, point - 1, measure), _third(given, point, measure)
        if measure == TIME and here < before:
            raise InvalidInputError(
                f"geom must have an M that never falls, got {describe(here)} after "
                f"{describe(before)} at vertex {point - start + 1}, "
                f"POINT({describe(given.x[point])} {describe(given.y[point])})",
                "Order the fixes by time, as with ST_MakeLine(geom ORDER BY time), "
                "or pass measure => 'xy'.",
            )
        if here != before or not given.coincide(point - 1, point):
            distinct.push(point)
    return distinct


@cython.cfunc
@cython.inline
def _third(given: Points, point: cython.int, measure: cython.int) -> float:
    """What the measure reads of a point besides x and y: M, Z or nothing."""
    if measure == XY:
        return 0
    return given.extras[
        (point + 1) * given.extra_count - 1 if measure == TIME else point * given.extra_count
    ]
