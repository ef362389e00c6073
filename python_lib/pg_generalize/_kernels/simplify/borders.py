"""The simplifier's input: polylines with fixed ends, and the rings that they form."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, ilogb, ldexp

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.simplify.area_floors import AreaFloors
from pg_generalize._kernels.simplify.chain import vertex_at_or_before
from pg_generalize._kernels.simplify.frames import FLAT, Frames
from pg_generalize._kernels.simplify.metric import Metric

# The limit of a border that keeps every vertex, even those on a straight run.
FIXED: Final = -1.0


@cython.final
@cython.no_gc
@cython.cclass
class Borders:
    """A border of one point is only an obstacle. A ring keeps its direction, and so some area."""

    points: Points  # No two in a row on one border are equal.
    starts: IntList  # Border i is the points `starts[i]:starts[i + 1]`.
    border_of: IntList  # For each point.
    is_tidy: IntList  # For each border. Those that are not may cross.
    ring_starts: IntList  # Ring j is `ring_borders[ring_starts[j]:ring_starts[j + 1]]`.
    ring_borders: IntList  # ~i is border i backwards. A border may be in any number of rings.
    ring_directions: IntList  # 1 for counter-clockwise, else -1.
    line_first: IntList  # For each border, the first point of the line that it was joined into.
    line_last: IntList  # And the last. A border that was not joined is its own line.
    count: cython.int
    widest_x: float  # The largest absolute x.
    widest_y: float
    west_cut: float  # No vertex may move past this x, or that of `east_cut`.
    east_cut: float
    has_limits: cython.bint
    limits: Floats  # With `has_limits`, a cap on each border's tolerance, or FIXED.
    knot_reach: float  # A cap on how far from a knot a line may cross itself anew.
    floors: AreaFloors | None
    metric: Metric | None  # None in the plane.
    _frames: Frames | None  # The latest, and their radius.
    _frames_radius: float

    def __init__(self, capacity: cython.int) -> None:
        self.points = Points(capacity, 0)
        self.border_of = IntList(capacity)
        self.starts = IntList()
        self.is_tidy = IntList()
        self.line_first = IntList()
        self.line_last = IntList()
        self.ring_starts = IntList()
        self.ring_borders = IntList()
        self.ring_directions = IntList()
        self.starts.push(0)
        self.ring_starts.push(0)
        self.count = 0
        self.widest_x = self.widest_y = 0.0
        self.west_cut, self.east_cut = -INFINITY, INFINITY
        self.has_limits, self.knot_reach, self.floors = False, INFINITY, None
        self.metric, self._frames = None, None

    @cython.cfunc
    @cython.inline
    def add_vertex(self, x: float, y: float) -> cython.void:
        poll()
        self.points.add(x, y)
        self.border_of.push(self.count)
        self.widest_x = max(self.widest_x, x, -x)
        self.widest_y = max(self.widest_y, y, -y)

    @cython.cfunc
    def end_border(self, is_tidy: cython.bint) -> cython.int:
        """Makes a border of the vertices added since the last one, and returns its number."""
        self.line_first.push(self.starts.items[self.count])
        self.line_last.push(self.points.count - 1)
        self.starts.push(self.points.count)
        self.count += 1
        return self.is_tidy.push(is_tidy)

    @cython.cfunc
    def join_line(self, first_border: cython.int) -> cython.void:
        """Makes one line of the borders from this one on."""
        for border in range(first_border, self.count):
            self.line_first.items[border] = self.first(first_border)
            self.line_last.items[border] = self.points.count - 1

    @cython.cfunc
    def end_ring(self, direction: cython.int) -> cython.void:
        """Makes a ring of the latest `ring_borders`. Direction 1 is counter-clockwise."""
        self.ring_starts.push(self.ring_borders.size)
        self.ring_directions.push(direction)

    @cython.cfunc
    @cython.inline
    def first(self, border: cython.int) -> cython.int:
        return self.starts.items[border]

    @cython.cfunc
    @cython.inline
    def last(self, border: cython.int) -> cython.int:
        return self.starts.items[border + 1] - 1

    @cython.cfunc
    @cython.inline
    def tolerance_of(self, border: cython.int, tolerance: float) -> float:
        return min(tolerance, self.limits[border]) if self.has_limits else tolerance

    @cython.cfunc
    @cython.inline
    def is_fixed(self, border: cython.int) -> cython.bint:
        return self.has_limits and self.limits[border] == FIXED

    @cython.cfunc
    def is_node(self, position: float) -> cython.bint:
        border = self.border_of.items[vertex_at_or_before(position)]
        return position == self.first(border) or position == self.last(border)

    @cython.cfunc
    @cython.inline
    def is_straight(self, vertex: cython.int) -> cython.bint:
        """Whether a border is the same curve without this inner vertex."""
        return self.points.is_straight(vertex - 1, vertex, vertex + 1)

    @cython.cfunc
    def frames(self, radius: float) -> Frames:
        """One for each vertex."""
        if self.metric is None or self.points.count == 0:
            return FLAT
        if self._frames is not None and radius == self._frames_radius:
            return self._frames
        frames = self._frames = Frames(self.points.count)
        self._frames_radius = radius
        self.metric.start_frames(radius)
        for border in range(self.count):
            first, last = self.first(border), self.last(border)
            is_closed: cython.bint = first < last and self.points.coincide(first, last)
            for vertex in range(first, last + 1):
                before = vertex - 1 if vertex > first else last - 1 if is_closed else first
                after = vertex + 1 if vertex < last else first + 1 if is_closed else last
                xx, xy, yy = self.metric.frame(self.points, before, vertex, after)
                frames.set(vertex, xx, xy, yy)
        return frames

    @cython.cfunc
    def extent(self) -> float:
        """The width plus the height of the box. No two points are farther apart."""
        west, south, east, north = bounding_box(self.points, 0, self.points.count)
        return (east - west) + (north - south)

    @cython.cfunc
    @cython.exceptval(check=False)
    def rounding(self) -> float:
        """More than rounding can add to a distance. Below the constant, squares underflow."""
        return 16 * DBL_EPSILON * power_of_two_above(self.widest_x + self.widest_y) + 1e-140


@cython.cfunc
@cython.exceptval(check=False)
def power_of_two_above(size: float) -> float:
    """For a margin that stays the same when far borders come and go. 0 stays 0."""
    return ldexp(1.0, ilogb(size) + 1) if size > 0 else 0.0
