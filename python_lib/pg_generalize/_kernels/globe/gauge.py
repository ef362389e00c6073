"""Tests in true metres whether one edge may replace a stretch of a track."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.sphere import (
    ECCENTRICITY_SQUARED,
    EQUATOR_RADIUS,
    LEAST_RADIUS,
    degree_lengths,
    normal_radius,
    spheroid_stretch,
    vector_of,
)
from pg_generalize._kernels.globe.trig import RADIANS, bearing_of, sin_cos


@cython.final
@cython.cclass
class TrackGauge:
    """It may refuse an edge that only just keeps the bound, and passes none that does not."""

    points: Points
    vectors: Floats  # Three for each point, on great circles.
    tolerance: float
    is_timed: cython.bint
    has_height: cython.bint
    on_great_circles: cython.bint
    _start: cython.int  # The edge under test.
    _end: cython.int
    _degrees: float  # Its arc.
    _ahead_x: float  # Its unit tangent at the start.
    _ahead_y: float
    _ahead_z: float
    _east: float  # The metres in a degree near the vertex under test.
    _north: float

    def __init__(
        self, points: Points, tolerance: float, measure: str, on_great_circles: cython.bint
    ) -> None:
        self.points, self.tolerance, self.on_great_circles = points, tolerance, on_great_circles
        self.is_timed, self.has_height = measure == "time", measure == "xyz"
        self.vectors = new_floats(3 * points.count if on_great_circles else 0)
        for point in range(len(self.vectors) // 3):
            poll()
            at = 3 * point
            x, y, z = vector_of(points.x[point], points.y[point])
            self.vectors[at], self.vectors[at + 1], self.vectors[at + 2] = x, y, z

    @cython.cfunc
    def chord(self, a: cython.int, b: cython.int) -> float:
        """Its square, through the unit sphere."""
        squared = 0.0
        for axis in range(3):
            step = self.vectors[3 * b + axis] - self.vectors[3 * a + axis]
            squared += step * step
        return squared

    @cython.cfunc
    def third(self, point: cython.int) -> float:
        """What the measure reads besides the place: M, Z or nothing."""
        width = self.points.extra_count
        if self.is_timed:
            return self.points.extras[(point + 1) * width - 1]
        return self.points.extras[point * width] if self.has_height else 0

    @cython.cfunc
    def allows(self, start: cython.int, end: cython.int) -> cython.bint:
        self._start, self._end = start, end
        if self.on_great_circles and not self._aim():
            return False
        duration = self.third(end) - self.third(start) if self.is_timed else 0.0
        t = 0.0
        for vertex in range(start + 1, end):
            poll()
            limit = self._limit(vertex)
            if duration > 0:
                t = (self.third(vertex) - self.third(start)) / duration
            else:
                t = self._earliest(vertex, t, limit)
            if not self._squared_distance(vertex, t) <= limit:
                return False
        return True

    @cython.cfunc
    def _aim(self) -> cython.bint:
        """False if the ends are nearly antipodes."""
        a, b, vectors = 3 * self._start, 3 * self._end, self.vectors
        half = 0.5 * self.chord(self._start, self._end)
        x = vectors[b] - vectors[a] + half * vectors[a]
        y = vectors[b + 1] - vectors[a + 1] + half * vectors[a + 1]
        z = vectors[b + 2] - vectors[a + 2] + half * vectors[a + 2]
        sine = sqrt(x * x + y * y + z * z)
        self._degrees = bearing_of(sine, 1 - half)
        sine = max(sine, 1e-300)
        self._ahead_x, self._ahead_y, self._ahead_z = x / sine, y / sine, z / sine
        return half < 1.99

    @cython.cfunc
    def _limit(self, vertex: cython.int) -> float:
        """The squared distance at a vertex that keeps the bound along both of its edges."""
        if not self.on_great_circles:
            a, b, c = self.points.y[vertex - 1], self.points.y[vertex], self.points.y[vertex + 1]
            self._east, self._north = degree_lengths(min(a, b, c), max(a, b, c), self.tolerance)
            return self.tolerance * self.tolerance
        way = sqrt(max(self.chord(vertex - 1, vertex), self.chord(vertex, vertex + 1)))
        way += 2 * self.tolerance / LEAST_RADIUS
        # Two great circles bulge apart, by the secant of half their length at most.
        limit = self.tolerance * max(1 - 0.25 * way * way, 0.0) / spheroid_stretch(way)
        return limit * limit

    @cython.cfunc
    def _earliest(self, vertex: cython.int, reached: float, limit: float) -> float:
        """About the first t from `reached` on that is near enough to the vertex."""
        points, start, end = self.points, self._start, self._end
        if self.on_great_circles:
            at, vectors = 3 * vertex, self.vectors
            ahead = self._ahead_x * vectors[at] + self._ahead_y * vectors[at + 1]
            ahead += self._ahead_z * vectors[at + 2]
            length = EQUATOR_RADIUS * RADIANS * self._degrees
            along = bearing_of(ahead, 1 - 0.5 * self.chord(start, vertex))
            dot, squared = EQUATOR_RADIUS * RADIANS * along * length, length * length
        else:
            dx = self._east * (points.x[end] - points.x[start])
            dy = self._north * (points.y[end] - points.y[start])
            dot = dx * self._east * (points.x[vertex] - points.x[start])
            dot += dy * self._north * (points.y[vertex] - points.y[start])
            squared = dx * dx + dy * dy
        if self.has_height:
            rise = self.third(end) - self.third(start)
            dot += rise * (self.third(vertex) - self.third(start))
            squared += rise * rise
        if squared == 0:
            return reached
        nearest = max(0.0, min(dot / squared, 1.0))
        spare = max(limit - self._squared_distance(vertex, nearest), 0.0)
        return max(reached, nearest - 0.98 * sqrt(spare / squared))

    @cython.cfunc
    def _squared_distance(self, vertex: cython.int, t: float) -> float:
        points, start, end = self.points, self._start, self._end
        rise = 0.0
        if self.has_height:
            rise = (
                self.third(start) - self.third(vertex) + t * (self.third(end) - self.third(start))
            )
        if not self.on_great_circles:
            dx = points.x[start] - points.x[vertex] + t * (points.x[end] - points.x[start])
            dy = points.y[start] - points.y[vertex] + t * (points.y[end] - points.y[start])
            dx, dy = dx * self._east, dy * self._north
            return dx * dx + dy * dy + rise * rise
        a, at, vectors = 3 * start, 3 * vertex, self.vectors
        sine, cosine = sin_cos(t * self._degrees)
        dx = cosine * vectors[a] + sine * self._ahead_x - vectors[at]
        dy = cosine * vectors[a + 1] + sine * self._ahead_y - vectors[at + 1]
        dz = cosine * vectors[a + 2] + sine * self._ahead_z - vectors[at + 2]
        # The normal radius, less what the meridian's is shorter by, in terms of the step in z.
        sine = fabs(vectors[at + 2])
        flattened = 1 - ECCENTRICITY_SQUARED * sine * sine
        saved = (
            ECCENTRICITY_SQUARED * (1 - ECCENTRICITY_SQUARED + flattened) / flattened / flattened
        )
        radius = normal_radius(sine)
        return radius * radius * (dx * dx + dy * dy + (1 - saved) * dz * dz) + rise * rise
