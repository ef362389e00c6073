"""The table of caps, and the bounds on where their corners may lie."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import isinf

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.ewkb import MAX_COORDINATE
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.subsuming.boundary import Boundary
from pg_generalize._kernels.subsuming.lines import add_corner, cross, distance_to_segment, dot


@cython.final
@cython.cclass
class Caps:
    """A short cap has one corner, its apex."""

    boundary: Boundary
    points: Points
    max_distance: float
    max_x: float  # No corner has a greater absolute x.
    max_y: float
    runs: IntList
    firsts: IntList  # The side that each cap leaves.
    lasts: IntList  # The side that it joins.
    corners: IntList  # Its first corner in `points`.
    sizes: IntList  # Its number of corners.
    areas: Floats  # What it adds to the polygon.

    def __init__(self, boundary: Boundary, max_distance: float) -> None:
        self.boundary = boundary
        self.points = boundary.points
        # A corner exactly at the bound must not be lost to the rounding of its distance.
        self.max_distance = max_distance * (1 + 1e-12)
        west, south, east, north = bounding_box(self.points, 0, self.points.count)
        max_x, max_y = coordinate_limits(max(-west, east), max(-south, north))
        # A result must be fit to be read again.
        self.max_x, self.max_y = min(max_x, MAX_COORDINATE), min(max_y, MAX_COORDINATE)
        self.runs = IntList(4)
        self.firsts = IntList(4)
        self.lasts = IntList(4)
        self.corners = IntList(4)
        self.sizes = IntList(4)
        self.areas = new_floats(4)

    @cython.cfunc
    def add(
        self,
        run: cython.int,
        first: cython.int,
        last: cython.int,
        corner: cython.int,
        size: cython.int,
    ) -> cython.int:
        cap = self.runs.push(run)
        self.firsts.push(first)
        self.lasts.push(last)
        self.corners.push(corner)
        self.sizes.push(size)
        if cap == len(self.areas):
            self.areas = grown_floats(self.areas, 2 * cap)
        self.areas[cap] = self.area(run, first, last, corner, size)
        return cap

    @cython.cfunc
    def keep_only(self, cap: cython.int, corner: cython.int, kept: IntList) -> cython.void:
        """Frees the table from `cap` and the points from `corner`, but for the caps `kept`.

        Those must be in rising order, and get new numbers.
        """
        points = self.points
        self.runs.size = self.firsts.size = self.lasts.size = cap
        self.corners.size = self.sizes.size = cap
        points.count = corner
        for index in range(kept.size):
            poll()
            old = kept.items[index]
            start, size = self.corners.items[old], self.sizes.items[old]
            for point in range(start, start + size):
                points.add_copy(points, point)
            first, last = self.firsts.items[old], self.lasts.items[old]
            kept.items[index] = self.add(
                self.runs.items[old], first, last, points.count - size, size
            )

    @cython.cfunc
    def add_short(self, run: cython.int, first: cython.int, last: cython.int) -> cython.int:
        """A short cap, or NONE if its apex is out of bounds. `first` may be in either lap."""
        shift = first - self.boundary.slot(run, first)
        apex = self.add_apex(first - shift, last - shift)
        return NONE if apex == NONE else self.add(run, first - shift, last - shift, apex, 1)

    @cython.cfunc
    def add_apex(self, first: cython.int, last: cython.int) -> cython.int:
        """Appends the point where two sides within a half turn meet, if it is in bounds."""
        points = self.points
        if last == first + 2:  # Most often a wall between two that are nearly parallel.
            wall = points.distance(first + 1, last)
            length, other_length = (
                points.distance(first, first + 1),
                points.distance(last, last + 1),
            )
            sine = cross(points, first, first + 1, last, last + 1) / (length * other_length) + 1e-14
            offset = cross(points, first + 1, last, last, last + 1) / other_length
            if (
                offset > 2 * sine * (wall + self.max_distance)
                and min(wall, length, other_length) > 1e-80
            ):
                return NONE
        apex = add_corner(points, first, first + 1, last, last + 1)
        if apex == NONE:
            return NONE
        # The apex sees the whole stretch, so its distance to it falls and then rises.
        low, high = first + 1, last - 1
        while low < high:
            middle = (low + high + 1) >> 1
            if dot(points, middle, apex, middle, middle + 1) > 0:
                low = middle
            else:
                high = middle - 1
        if self.is_in_range(apex) and self.is_near(apex, low - 1, low + 1):
            return apex
        points.count -= 1
        return NONE

    @cython.cfunc
    def is_in_range(self, corner: cython.int) -> cython.bint:
        return abs(self.points.x[corner]) <= self.max_x and abs(self.points.y[corner]) <= self.max_y

    @cython.cfunc
    def is_near(self, corner: cython.int, first: cython.int, last: cython.int) -> cython.bint:
        """Whether a corner is within `max_distance` of the stretch between two sides."""
        if isinf(self.max_distance):
            return True
        for side in range(first + 1, last):
            poll()
            if distance_to_segment(self.points, corner, side, side + 1) <= self.max_distance:
                return True
        return False

    @cython.cfunc
    def area(
        self,
        run: cython.int,
        first: cython.int,
        last: cython.int,
        corner: cython.int,
        size: cython.int,
    ) -> float:
        """What a cap would add to the polygon."""
        total = self.points.signed_area(corner + size - 1, last, first + 1)
        for index in range(corner, corner + size - 1):
            total += self.points.signed_area(first + 1, index, index + 1)
        return max(total - self.boundary.chord_area(run, first, last), 0.0)

    @cython.cfunc
    def saving(self, cap: cython.int) -> cython.int:
        """How many corners fewer the polygon has with it."""
        return self.lasts.items[cap] - self.firsts.items[cap] - self.sizes.items[cap]

    @cython.cfunc
    def vertex(self, cap: cython.int, index: cython.int) -> cython.int:
        """The start of the stretch, then the cap's corners, then the end of the stretch."""
        if index == 0:
            return self.firsts.items[cap] + 1
        if index > self.sizes.items[cap]:
            return self.lasts.items[cap]
        return self.corners.items[cap] + index - 1

    @cython.cfunc
    def collide(self, cap: cython.int, other: cython.int) -> cython.bint:
        """Whether two caps on different stretches share a point.

        Neither holds any boundary, so one cannot lie inside the other.
        """
        for index in range(self.sizes.items[cap] + 1):
            a, b = self.vertex(cap, index), self.vertex(cap, index + 1)
            for at in range(self.sizes.items[other] + 1):
                u, v = self.vertex(other, at), self.vertex(other, at + 1)
                if self.points.meets_triangle(u, v, a, b, b):
                    return True
        return False
