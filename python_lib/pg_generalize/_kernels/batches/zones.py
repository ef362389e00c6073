"""Covers the linework of rows with boxes, and finds the rows that may be near each other."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import read_ewkb
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points, bounding_box

Box = tuple[float, float, float, float]
Zone = tuple[int, float]  # A footprint and its margin.

# No degree of latitude is shorter, and none is longer than the second.
_SHORTEST_DEGREE: Final = 110_000.0
_LONGEST_DEGREE: Final = 112_000.0
# Neighbours are matched within a billionth of their extent.
_ROUNDING: Final = 1e-8
# A path may have this many more boxes than vertices.
_SPARE_BOXES: Final = 64


@cython.final
@cython.cclass
class Zones:
    """A footprint is the boxes of one geometry, and is known by its number.

    With `edges` of "straight" or "great_circle" coordinates are degrees, and lengths metres.
    """

    _is_globe: cython.bint
    _is_round: cython.bint  # Edges are great circles.
    _side: float  # The longest that a box grows to, in the units of the coordinates.
    _solid_area: float  # A ring whose box is smaller gets one box, which covers what is inside.
    _corners: Points  # South-west and north-east, for each box.
    _starts: IntList  # The first box of each footprint.

    def __init__(self, edges: str | None, side: float, solid_area: float) -> None:
        self._is_globe, self._is_round = edges is not None, edges == "great_circle"
        unit = _LONGEST_DEGREE if self._is_globe else 1.0
        self._side, self._solid_area = side / unit, solid_area / (unit * unit)
        self._corners = Points(16, 0)
        self._starts = IntList()
        self._starts.push(0)

    def add(self, ewkb: bytes) -> int:
        geometry = read_ewkb(ewkb, "geom")
        points = geometry.points
        if self._is_round:
            for vertex in range(points.count):
                poll()
                if points.x[vertex] > 180:
                    points.x[vertex] -= 360
        for path in range(geometry.path_count()):
            self._add_path(points, geometry.path_start(path), geometry.path_stop(path))
        return self._starts.push(self._corners.count // 2) - 1

    @cython.cfunc
    def _add_path(self, points: Points, first: cython.int, end: cython.int) -> cython.void:
        west, south, east, north = bounding_box(points, first, end)
        side: float = INFINITY
        is_solid: cython.bint = (east - west) * (north - south) < self._solid_area
        if max(east - west, north - south) > self._side and not is_solid:
            length: float = 0.0
            for vertex in range(first, end - 1):
                poll()
                dx, dy = (
                    points.x[vertex + 1] - points.x[vertex],
                    points.y[vertex + 1] - points.y[vertex],
                )
                length += norm(dx, dy)
            side = max(self._side, length / (end - first + _SPARE_BOXES))
        elif not self._is_round:
            self._extend(west, south, east, north, self._side)
            return
        x, y = points.x[first], points.y[first]
        self._extend(x, y, x, y, self._side)
        for vertex in range(first, end - 1):
            poll()
            self._add_edge(points, vertex, side)

    @cython.cfunc
    def _add_edge(self, points: Points, start: cython.int, side: float) -> cython.void:
        ax, ay, bx, by = points.x[start], points.y[start], points.x[start + 1], points.y[start + 1]
        width: float = abs(bx - ax)
        if self._is_round:
            turn = min(width, 360 - width)
            bulge = turn * turn / 340  # A great circle leaves its ends' latitudes by less.
            if width > 180:
                ax, bx = -180.0, 180.0
            self._extend(min(ax, bx), min(ay, by) - bulge, max(ax, bx), max(ay, by) + bulge, side)
            return
        pieces: cython.int = 1
        if side < INFINITY:
            pieces += cython.cast(cython.int, norm(width, by - ay) / side)
        x, y = ax, ay
        for piece in range(1, pieces + 1):
            t = 1.0 * piece / pieces
            next_x, next_y = lerp(ax, bx, t), lerp(ay, by, t)
            self._extend(min(x, next_x), min(y, next_y), max(x, next_x), max(y, next_y), side)
            x, y = next_x, next_y

    @cython.cfunc
    def _extend(
        self, west: float, south: float, east: float, north: float, side: float
    ) -> cython.void:
        """Grows the footprint's last box, or starts another if that would pass `side`."""
        corners = self._corners
        low = corners.count - 2
        if low >= 2 * self._starts.items[self._starts.size - 1]:
            left, bottom = min(west, corners.x[low]), min(south, corners.y[low])
            right, top = max(east, corners.x[low + 1]), max(north, corners.y[low + 1])
            if max(right - left, top - bottom) <= side:
                corners.x[low], corners.y[low] = left, bottom
                corners.x[low + 1], corners.y[low + 1] = right, top
                return
        corners.add(west, south)
        corners.add(east, north)

    @cython.cfunc
    def _add_widened(
        self, low: cython.int, end: cython.int, margin: float, target: Points
    ) -> cython.void:
        """Adds the box of the corners `low:end`."""
        west, south, east, north = bounding_box(self._corners, low, end)
        rounding = _ROUNDING * max(-west, east, -south, north)
        across = up = margin + rounding
        if self._is_globe:
            up = margin / _SHORTEST_DEGREE + rounding
            # Less than the cosine, and the same on every machine.
            shrink = 1 - (max(-south, north) + up) / 90
            across = up / shrink if 720 * shrink > up else 720.0
            if self._is_round and max(-west, east) + across >= 180:
                across = 720.0
        target.add(west - across, south - up)
        target.add(east + across, north + up)

    def is_empty(self, footprint: cython.int) -> bool:
        return self._starts.items[footprint] == self._starts.items[footprint + 1]

    def box(self, footprint: cython.int, margin: float) -> Box:
        """Of a whole zone."""
        found = Points(2, 0)
        first, end = self._starts.items[footprint], self._starts.items[footprint + 1]
        self._add_widened(2 * first, 2 * end, margin, found)
        return found.x[0], found.y[0], found.x[1], found.y[1]

    def size(self, footprint: cython.int) -> float:
        """The longer side of its box, or on the globe no less than that."""
        first, end = self._starts.items[footprint], self._starts.items[footprint + 1]
        west, south, east, north = bounding_box(self._corners, 2 * first, 2 * end)
        return max(east - west, north - south) * (_LONGEST_DEGREE if self._is_globe else 1.0)

    def leaving(self, zones: list[Zone], region: Box) -> list[bool]:
        """Whether each zone reaches the edge of the region."""
        west: float = region[0]
        south: float = region[1]
        east: float = region[2]
        north: float = region[3]
        found, verdicts = Points(2, 0), []
        for footprint, margin in zones:
            poll()
            found.count = 0
            first, end = self._starts.items[footprint], self._starts.items[footprint + 1]
            self._add_widened(2 * first, 2 * end, margin, found)
            is_across = found.x[0] <= west or found.x[1] >= east
            verdicts.append(is_across or found.y[0] <= south or found.y[1] >= north)
        return verdicts

    def meeting(self, zones: list[Zone], others: list[Zone]) -> list[bool]:
        """Whether each zone meets one of the others."""
        if not (zones and others):
            return [False] * len(zones)
        own = self._widened(zones)
        west, south, east, north = bounding_box(own, 0, own.count)
        diagonals = Linework(0, 0)
        corners = diagonals.points = self._widened(others)
        for low in range(0, corners.count, 2):
            poll()
            is_beside: cython.bint = corners.x[low] > east or corners.x[low + 1] < west
            if not (is_beside or corners.y[low] > north or corners.y[low + 1] < south):
                diagonals.add_box(low, low + 1)
        index, found, verdicts = PackedRtree(diagonals), IntList(), []
        end: cython.int = 0
        for footprint, _ in zones:
            first = end
            end += 2 * (self._starts.items[footprint + 1] - self._starts.items[footprint])
            found.size = 0
            for low in range(first, end, 2):
                index.find_near(own, low, low + 1, found)
                if found.size > 0:
                    break
            verdicts.append(found.size > 0)
        return verdicts

    @cython.cfunc
    def _widened(self, zones: list[Zone]) -> Points:
        """The corners of all their boxes."""
        corners = Points(2 * len(zones), 0)
        for footprint, margin in zones:
            for box in range(self._starts.items[footprint], self._starts.items[footprint + 1]):
                poll()
                self._add_widened(2 * box, 2 * box + 2, margin, corners)
        return corners
