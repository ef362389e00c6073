"""The one-sided simplifier's input: paths of stations, and what a link must keep clear of."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.index.strip_tree import StripTree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.geometry.plane import nearest_t
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_before
from pg_generalize._kernels.simplify.frames import FLAT, Frames
from pg_generalize._kernels.simplify.metric import Metric


@cython.final
@cython.cclass
class Guide:
    """A station owns the edge to the next. The points between the two lie on that edge."""

    points: Points
    stations: IntList  # The point of each.
    is_gap: IntList  # For each station's edge.
    wall_of: IntList  # For each station's edge, its item in `walls`.
    starts: IntList  # Path i is the stations `starts[i]:starts[i + 1]`. A ring repeats its first.
    walls: StripTree  # Each owned by its station, or ~station for a gap that its links may cross.
    witnesses: StripTree  # Each owned by its station.
    is_area: cython.bint
    max_x: float  # The limit on a new vertex's absolute x, finite for longitude and latitude.
    max_y: float
    radius: float  # The tolerance less rounding, or 0 if that leaves no room.
    rounding: float
    west_cut: float  # No vertex may move past this x, or that of `east_cut`.
    east_cut: float
    has_limits: cython.bint
    limits: Floats  # With `has_limits`, a cap on each path's tolerance.
    metric: Metric | None  # None in the plane.

    def __init__(
        self,
        source: Points,
        first: cython.int,
        end: cython.int,
        tolerance: float,
        is_area: cython.bint,
        metric: Metric | None = None,
    ) -> None:
        """An empty guide for paths through the points `first:end` of `source`."""
        self.points = Points(end - first + 1, source.extra_count)
        self.stations = IntList()
        self.is_gap = IntList()
        self.wall_of = IntList()
        self.starts = IntList()
        self.starts.push(0)
        # Room for links and bays too. Pages that stay empty cost less than a copy to grow.
        self.walls = StripTree((3 if is_area else 2) * (end - first + 1))
        self.witnesses = StripTree(4)
        self.is_area = is_area
        west, south, east, north = bounding_box(source, first, end)
        widest_x, widest_y = max(-west, east), max(-south, north)
        self.max_x, self.max_y = coordinate_limits(widest_x, widest_y)
        # Farther out than the input is wide, a vertex gains nothing.
        radius = min(tolerance, (east - west) + (north - south))
        self.metric = metric
        if metric is not None:
            self.max_x = self.max_y = INFINITY
            radius = min(radius, metric.max_radius)
        # More than rounding can add to a distance. Below the constant, squares underflow.
        self.rounding = 16 * DBL_EPSILON * (widest_x + widest_y + radius) + 1e-70
        self.radius = radius - self.rounding if radius > 16 * self.rounding else 0.0
        self.west_cut, self.east_cut, self.has_limits = -INFINITY, INFINITY, False

    @cython.cfunc
    def radius_of(self, path: cython.int) -> float:
        if not self.has_limits:
            return self.radius
        limit = self.limits[path]
        return min(self.radius, limit - self.rounding) if limit > 16 * self.rounding else 0.0

    @cython.cfunc
    def add_station(self, point: cython.int) -> cython.int:
        self.is_gap.push(False)
        self.wall_of.push(0)
        return self.stations.push(point)

    @cython.cfunc
    def end_edge(self, is_gap: cython.bint, is_open: cython.bint) -> cython.void:
        """Makes a station of the latest point, and an edge that leads there."""
        points, end = self.points, self.points.count - 1
        station = self.add_station(end) - 1
        start = self.stations.items[station]
        owner = ~station if is_open else station
        self.is_gap.items[station] = is_gap
        self.wall_of.items[station] = self.walls.add(
            points.x[start], points.y[start], points.x[end], points.y[end], owner
        )

    @cython.cfunc
    def end_path(self) -> cython.void:
        first, last = self.starts.items[self.starts.size - 1], self.stations.size - 1
        self._add_witness(first)
        if first == last:
            point = self.stations.items[first]
            x, y = self.points.x[point], self.points.y[point]
            self.walls.add(x, y, x, y, first)
        elif not self.is_area:
            self._add_witness(last)
            if last > first + 1:
                self._add_witness(first + 1)  # Both ends may lie on the line that sweeps.
        self.starts.push(self.stations.size)

    @cython.cfunc
    def frames(self) -> Frames:
        """One for each station."""
        if self.metric is None or self.stations.size == 0:
            return FLAT
        self.metric.start_frames(self.radius)
        frames, at = Frames(self.stations.size), self.stations.items
        for path in range(self.starts.size - 1):
            first, last = self.starts.items[path], self.starts.items[path + 1] - 1
            is_closed: cython.bint = first < last and self.points.coincide(at[first], at[last])
            for station in range(first, last + 1):
                before = station - 1 if station > first else last - 1 if is_closed else first
                after = station + 1 if station < last else first + 1 if is_closed else last
                xx, xy, yy = self.metric.frame(self.points, at[before], at[station], at[after])
                frames.set(station, xx, xy, yy)
        return frames

    @cython.cfunc
    def _add_witness(self, station: cython.int) -> cython.void:
        point = self.stations.items[station]
        x, y = self.points.x[point], self.points.y[point]
        self.witnesses.add(x, y, x, y, station)

    @cython.cfunc
    def add_vertex(self, chain: Chain, vertex: cython.int, target: Points) -> cython.int:
        """Appends a vertex of the result, with the Z and M of the input at its position."""
        poll()
        points = self.points
        x, y = chain.x[vertex], chain.y[vertex]
        if target.extra_count == 0:
            return target.add(x, y)
        station = vertex_at_or_before(chain.position[vertex])
        t = chain.position[vertex] - station
        start: cython.int = self.stations.items[station]
        end: cython.int = start
        if t > 0 and self.is_gap.items[station]:
            start = end = self.stations.items[station + 1 if t > 0.5 else station]
        elif t > 0:
            first, last = start, self.stations.items[station + 1]
            length = t * points.distance(first, last)
            while start + 1 < last and points.distance(first, start + 1) <= length:
                poll()
                start += 1
            end = start + 1
            t = nearest_t(
                points.x[first] - points.x[start] + t * (points.x[last] - points.x[first]),
                points.y[first] - points.y[start] + t * (points.y[last] - points.y[first]),
                points.x[end] - points.x[start],
                points.y[end] - points.y[start],
            )
        added = target.add(x, y)
        target.interpolate_extras(added, points, start, end, t)
        return added
