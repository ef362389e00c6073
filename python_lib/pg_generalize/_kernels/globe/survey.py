"""Checks that the geometries of one call are in degrees, and finds where on the globe they lie."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, floor, sqrt

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.globe.sphere import vector_of

# In degrees: how far rounding may have taken a coordinate out of its range.
SLACK: Final = 3.6e-7
_CELLS: Final = 544  # One for each degree from -181 on.
# A cap wider than this cosine is worth making smaller.
_WIDE: Final = 0.8
_MAX_STEPS: Final = 200
_HINT = "Pass longitude and latitude, in that order, as ST_Transform(geom, 4326) gives them."


@cython.final
@cython.cclass
class Survey:
    """Nothing that it finds depends on the order of the points."""

    points: Points  # Only for great circles, and until they are released.
    count: cython.int
    west: float  # The box.
    south: float
    east: float
    north: float
    subject_count: cython.int  # Its points come first.
    subject_south: float
    subject_north: float
    is_linear: cython.bint  # All parts are points, lines and polygons.
    _intervals: Points  # The west and the east of each part.
    _keeps_points: cython.bint

    def __init__(self, on_great_circles: cython.bint) -> None:
        self.points, self._keeps_points = Points(0, 0), on_great_circles
        self._intervals = Points(1, 0)
        self.west = self.south = INFINITY
        self.east = self.north = -INFINITY
        self.is_linear = True

    @cython.cfunc
    def add(self, geometry: Geometry, argument: str, is_subject: cython.bint) -> cython.void:
        """Where the subject is empty, the next geometry stands in for it."""
        points = geometry.points
        for part in range(geometry.part_kinds.size):
            first, end = geometry.first_point(part), geometry.first_point(part + 1)
            west, south, east, north = bounding_box(points, first, end)
            self._intervals.add(west, east)
            self.west, self.east = min(self.west, west), max(self.east, east)
            self.south, self.north = min(self.south, south), max(self.north, north)
            self.is_linear &= geometry.part_kinds.items[part] <= POLYGON
        for vertex in range(points.count):
            poll()
            x, y = points.x[vertex], points.y[vertex]
            if not (-180 - SLACK <= x <= 360 + SLACK and -90 - SLACK <= y <= 90 + SLACK):
                raise InvalidInputError(
                    f"{argument} must be in degrees of longitude and latitude, "
                    f"got POINT({describe(x)} {describe(y)})",
                    _HINT,
                )
            if self._keeps_points:
                self.points.add(x, y)
        self.count += points.count
        if is_subject or self.subject_count == 0:
            self.subject_count = self.count
            self.subject_south, self.subject_north = self.south, self.north
        if self.east - self.west > 360 + 2 * SLACK:
            raise InvalidInputError(
                f"{argument} must keep to 360 degrees of longitude, "
                f"got {describe(self.west)} to {describe(self.east)}",
                "Use -180 to 180, or 0 to 360.",
            )

    @cython.cfunc
    def release(self) -> cython.void:
        self.points = Points(0, 0)

    @cython.cfunc
    def is_one_place(self) -> cython.bint:
        return self.west == self.east and self.south == self.north

    @cython.cfunc
    @cython.exceptval(check=False)
    def map_west(self) -> float:
        """Where longitudes start: at -180, at 0, or else evenly round the input."""
        if self.east <= 180 + SLACK:
            return -180
        return 0 if self.west >= -SLACK else 0.5 * (self.west + self.east) - 180

    @cython.cfunc
    def widest_gap(self) -> float:
        """A longitude in the widest gap between parts. -Infinity if that is round the back."""
        if self.east - self.west <= 180:
            return -INFINITY
        changes = new_ints(_CELLS)
        for part in range(self._intervals.count):
            poll()
            changes[_cell(self._intervals.x[part])] += 1
            changes[_cell(self._intervals.y[part]) + 1] -= 1
        middle, widest = -INFINITY, 360 - (self.east - self.west)
        depth = run = 0
        for cell in range(_cell(self.west), _cell(self.east)):
            depth += changes[cell]
            run = 0 if depth else run + 1
            if run > widest:
                middle, widest = cell - 180 - 0.5 * run, run
        return middle

    @cython.cfunc
    def cap(
        self, count: cython.int
    ) -> tuple[cython.double, cython.double, cython.double, cython.double]:
        """The centre of a small cap round the first `count` points, and the cosine of its radius.

        For a wide one, Gilbert's steps approach the point of the convex hull nearest to the origin.
        """
        vectors = new_floats(3 * count)
        for point in range(count):
            poll()
            x, y, z = vector_of(self.points.x[point], self.points.y[point])
            vectors[3 * point], vectors[3 * point + 1], vectors[3 * point + 2] = x, y, z
        x, y, z = _middle(vectors, 0), _middle(vectors, 1), _middle(vectors, 2)
        best_x, best_y, best_z, best = 1.0, 0.0, 0.0, -1.0
        for step in range(_MAX_STEPS):
            length = sqrt(x * x + y * y + z * z)
            at = _farthest(vectors, x, y, z)
            dx, dy, dz = vectors[at] - x, vectors[at + 1] - y, vectors[at + 2] - z
            toward = x * dx + y * dy + z * dz
            if length > 1e-9 and length + toward / length > best:
                best_x, best_y, best_z = x / length, y / length, z / length
                best = length + toward / length
            if best > _WIDE or (step > 0 and length < max(best + 0.01, 0.05)):
                break
            # The box's middle need not be in the hull, so the steps start from a point.
            t = min(-toward / (dx * dx + dy * dy + dz * dz), 1.0) if step > 0 else 1.0
            x, y, z = x + t * dx, y + t * dy, z + t * dz
        return best_x, best_y, best_z, min(best, 1.0)

    @cython.cfunc
    def least_cosine(self, x: float, y: float, z: float) -> float:
        """Of the angles between a unit vector and the points that are not the subject's."""
        least = 1.0
        for point in range(self.subject_count, self.points.count):
            poll()
            px, py, pz = vector_of(self.points.x[point], self.points.y[point])
            least = min(least, px * x + py * y + pz * z)
        return least


@cython.cfunc
def _cell(lon: float) -> cython.int:
    return cython.cast(cython.int, floor(lon)) + 181


@cython.cfunc
def _middle(vectors: Floats, axis: cython.int) -> float:
    low = high = vectors[axis]
    for point in range(len(vectors) // 3):
        low, high = min(low, vectors[3 * point + axis]), max(high, vectors[3 * point + axis])
    return 0.5 * (low + high)


@cython.cfunc
def _farthest(vectors: Floats, x: float, y: float, z: float) -> cython.int:
    """Where the vector with the least dot product starts. Coordinates break ties."""
    found, least = 0, INFINITY
    for at in range(0, len(vectors), 3):
        poll()
        dot = vectors[at] * x + vectors[at + 1] * y + vectors[at + 2] * z
        if dot < least or (dot == least and _precedes(vectors, at, found)):
            found, least = at, dot
    return found


@cython.cfunc
def _precedes(vectors: Floats, at: cython.int, other: cython.int) -> cython.bint:
    for axis in range(3):
        if vectors[at + axis] != vectors[other + axis]:
            return vectors[at + axis] < vectors[other + axis]
    return False
