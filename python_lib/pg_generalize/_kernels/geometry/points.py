"""A table of points, and the measures and exact tests on them by index."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import lerp, nearest_t, norm, squared_gap
from pg_generalize._kernels.geometry.predicates import circle_side, orientation


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class Points:
    x: Floats  # The first `count` are in use.
    y: Floats
    extras: Floats  # Z and M, `extra_count` to a point.
    count: cython.int
    extra_count: cython.int

    def __init__(self, capacity: cython.int, extra_count: cython.int) -> None:
        self.x = new_floats(capacity)
        self.y = new_floats(capacity)
        self.extras = new_floats(capacity * extra_count)
        self.extra_count = extra_count
        self.count = 0

    @cython.cfunc
    def _grow(self) -> cython.void:
        capacity = 2 * self.count + 16
        self.x = grown_floats(self.x, capacity)
        self.y = grown_floats(self.y, capacity)
        self.extras = grown_floats(self.extras, capacity * self.extra_count)

    @cython.cfunc
    @cython.inline
    def add(self, x: float, y: float) -> cython.int:
        """Appends a point and returns its index. The caller sets its extras."""
        if self.count == len(self.x):
            self._grow()
        self.x[self.count] = x
        self.y[self.count] = y
        self.count += 1
        return self.count - 1

    @cython.cfunc
    def add_copy(self, source: Points, index: cython.int) -> cython.int:
        added = self.add(source.x[index], source.y[index])
        width = self.extra_count
        for extra in range(width):
            self.extras[added * width + extra] = source.extras[index * width + extra]
        return added

    @cython.cfunc
    def add_on_segment(self, x: float, y: float, start: cython.int, end: cython.int) -> cython.int:
        """Appends a point with the Z and M of the nearest point between two others."""
        added = self.add(x, y)
        self.interpolate_extras(added, self, start, end, self.nearest_t(start, end, x, y))
        return added

    @cython.cfunc
    def interpolate_extras(
        self, point: cython.int, source: Points, start: cython.int, end: cython.int, t: float
    ) -> cython.void:
        """Gives a point the Z and M at t between two points of `source`, which may have more."""
        width = source.extra_count
        for extra in range(self.extra_count):
            value = lerp(
                source.extras[start * width + extra], source.extras[end * width + extra], t
            )
            self.extras[point * self.extra_count + extra] = value

    @cython.cfunc
    @cython.inline
    def nearest_t(self, start: cython.int, end: cython.int, x: float, y: float) -> float:
        """Where the segment between two points is nearest to (x, y)."""
        ax: float = self.x[start]
        ay: float = self.y[start]
        return nearest_t(x - ax, y - ay, self.x[end] - ax, self.y[end] - ay)

    @cython.cfunc
    @cython.inline
    def squared_gap(self, start: cython.int, end: cython.int, x: float, y: float) -> float:
        """From (x, y) to the same segment."""
        ax: float = self.x[start]
        ay: float = self.y[start]
        return squared_gap(x - ax, y - ay, self.x[end] - ax, self.y[end] - ay)

    @cython.cfunc
    @cython.inline
    def is_straight(self, a: cython.int, b: cython.int, c: cython.int) -> cython.bint:
        """Whether b, which differs from both, lies on the segment from a to c."""
        return self.precedes(a, b) == self.precedes(b, c) and self.turn(a, b, c) == 0

    @cython.cfunc
    def _wins_tie(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> cython.bint:
        """Of four points on a circle, the last in x-y order counts as just outside it.

        So every set of points has one Delaunay triangulation, grids included.
        """
        for _ in range(2):
            if self.precedes(a, b) or self.precedes(a, c):
                a, b, c = b, c, a
        return self.precedes(d, a) and self.turn(d, b, c) > 0

    @cython.cfunc
    def ring_direction(self, first: cython.int, end: cython.int) -> cython.int:
        """The exact sign of the area of the ring `first:end`: 1 if it runs counter-clockwise."""
        area = 0.0
        magnitude: float = 0.0
        for index in range(first + 1, end - 1):
            left = (self.x[index] - self.x[first]) * (self.y[index + 1] - self.y[first])
            right = (self.y[index] - self.y[first]) * (self.x[index + 1] - self.x[first])
            area += left - right
            magnitude += abs(left) + abs(right)
        if abs(area) > (end - first + 4) * DBL_EPSILON * magnitude + 1e-300:
            return 1 if area > 0 else -1
        exact: int = 0
        for index in range(first, end):
            poll()
            before = index - 1 if index > first else end - 1
            exact += rational.scaled_cross(
                self.x[before], self.y[before], self.x[index], self.y[index]
            )
        return (exact > 0) - (exact < 0)

    @cython.cfunc
    @cython.inline
    def coincide(self, a: cython.int, b: cython.int) -> cython.bint:
        return self.x[a] == self.x[b] and self.y[a] == self.y[b]

    @cython.cfunc
    @cython.inline
    def precedes(self, a: cython.int, b: cython.int) -> cython.bint:
        """Order by x, then y. Along any line, this is the order on that line."""
        return self.x[a] < self.x[b] or (self.x[a] == self.x[b] and self.y[a] < self.y[b])

    @cython.cfunc
    @cython.inline
    def distance(self, a: cython.int, b: cython.int) -> float:
        return norm(self.x[b] - self.x[a], self.y[b] - self.y[a])

    @cython.cfunc
    @cython.inline
    def signed_area(self, a: cython.int, b: cython.int, c: cython.int) -> float:
        """Rounded: take the sign from `turn`."""
        return 0.5 * (
            (self.x[b] - self.x[a]) * (self.y[c] - self.y[a])
            - (self.y[b] - self.y[a]) * (self.x[c] - self.x[a])
        )

    @cython.cfunc
    @cython.inline
    def turn(self, a: cython.int, b: cython.int, c: cython.int) -> cython.int:
        """1 for a left turn, -1 for a right turn, 0 on one line."""
        return orientation(self.x[a], self.y[a], self.x[b], self.y[b], self.x[c], self.y[c])

    @cython.cfunc
    @cython.inline
    def segments_cross(
        self, a: cython.int, b: cython.int, c: cython.int, d: cython.int
    ) -> cython.bint:
        """Whether ab and cd meet in one point, which is an end of neither."""
        return (
            self.turn(a, b, c) * self.turn(a, b, d) < 0
            and self.turn(c, d, a) * self.turn(c, d, b) < 0
        )

    @cython.cfunc
    def meets_triangle(
        self, u: cython.int, v: cython.int, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.bint:
        """Whether the segment u to v shares a point with a triangle that does not run clockwise.

        Repeat a corner to test against a segment.
        """
        if (
            min(self.x[u], self.x[v]) > max(self.x[a], self.x[b], self.x[c])
            or max(self.x[u], self.x[v]) < min(self.x[a], self.x[b], self.x[c])
            or min(self.y[u], self.y[v]) > max(self.y[a], self.y[b], self.y[c])
            or max(self.y[u], self.y[v]) < min(self.y[a], self.y[b], self.y[c])
        ):
            return False
        side = self.turn(u, v, a)
        if side != 0 and self.turn(u, v, b) == side and self.turn(u, v, c) == side:
            return False
        for _ in range(3):
            if a != b and self.turn(a, b, u) < 0 and self.turn(a, b, v) < 0:
                return False
            a, b, c = b, c, a
        return True

    @cython.cfunc
    @cython.inline
    def encircle(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> cython.bint:
        """Whether the circle through the counter-clockwise a, b, c holds a fourth point d."""
        side: cython.int = circle_side(
            self.x[a], self.y[a], self.x[b], self.y[b], self.x[c], self.y[c], self.x[d], self.y[d]
        )
        return side > 0 if side != 0 else self._wins_tie(a, b, c, d)


@cython.cfunc
def bounding_box(
    points: Points, first: cython.int, end: cython.int
) -> tuple[cython.double, cython.double, cython.double, cython.double]:
    west = east = points.x[first]
    south = north = points.y[first]
    for vertex in range(first + 1, end):
        west, east = min(west, points.x[vertex]), max(east, points.x[vertex])
        south, north = min(south, points.y[vertex]), max(north, points.y[vertex])
    return west, south, east, north
