"""Chooses the square walls worth trying: each through a point of the input.

Parallel walls lie about one spacing apart. Of the points that would give nearly the same wall, as
along a traced one, only the middle one is kept.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, floor

from pg_generalize._kernels.buildings.directions import heading_vector
from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll

# Even a ring much thinner than the tolerance gets so many walls across it.
_LEAST_LEVELS: Final = 8.0
# A run ends when the ring has moved so many levels away from it.
_BAND: Final = 6
_SLOTS: Final = 16
# Along a flat stretch of short edges, walls across it are so many tolerances apart.
_FLAT_SPACING: Final = 3.0
_FLAT_EDGES: Final = 12


@cython.final
@cython.no_gc
@cython.cclass
class Sampler:
    """For one ring. Axis 0 has the direction given, and axis 1 points to its left.

    A level is a strip one spacing wide. A run is the samples with one heading on one level.
    """

    _footprint: Footprint
    _ring: cython.int
    _x: float  # The direction.
    _y: float
    _spacings: Floats  # Of the levels that each axis crosses.
    _positions: Floats  # For each sample, like the next two.
    _weights: Floats  # How much of the ring's way along its heading it stands for.
    _runs: IntList
    _headings: IntList  # For each run, like the next.
    _totals: Floats  # Of the weights.
    _open_runs: Ints  # By heading and by level modulo `_SLOTS`, like the next.
    _open_levels: Floats
    _levels: Floats  # Where the ring is now, across each axis.
    _last_offsets: Floats  # For each heading, where across it the last sample was.

    def __init__(
        self, footprint: Footprint, ring: cython.int, x: float, y: float, spacing: float
    ) -> None:
        self._footprint, self._ring, self._x, self._y = footprint, ring, x, y
        self._spacings = new_floats(2)
        for axis in range(2):
            low = high = 0.0
            for vertex in range(footprint.first_edge(ring), footprint.edge_stop(ring)):
                poll()
                value = self._along(axis, footprint.first_edge(ring), vertex)
                low, high = min(low, value), max(high, value)
            self._spacings[axis] = min(spacing, (high - low) / _LEAST_LEVELS)

    @cython.cfunc
    @cython.inline
    def _along(self, axis: cython.int, start: cython.int, end: cython.int) -> float:
        points = self._footprint.points
        dx, dy = points.x[end] - points.x[start], points.y[end] - points.y[start]
        return dy * self._x - dx * self._y if axis else dx * self._x + dy * self._y

    @cython.cfunc
    def _count_on(self, edge: cython.int) -> float:
        """A slanting edge needs a sample for each step. One that follows an axis needs just one."""
        u: float = abs(self._along(0, edge, edge + 1))
        v: float = abs(self._along(1, edge, edge + 1))
        if u == 0 or v == 0:
            return 1
        if self._spacings[0] == 0 or self._spacings[1] == 0:
            return INFINITY
        return floor(min(u / self._spacings[0], v / self._spacings[1])) + 1

    @cython.cfunc
    def most_walls(self) -> float:
        total = 0.0
        footprint = self._footprint
        for edge in range(footprint.first_edge(self._ring), footprint.edge_stop(self._ring)):
            poll()
            total += 2 * self._count_on(edge)
        return total

    @cython.cfunc
    def add_ring(self, walls: Walls) -> cython.void:
        self._sample()
        passed = new_floats(self._headings.size)
        for sample in range(self._runs.size):
            poll()
            run, position = self._runs.items[sample], self._positions[sample]
            before = passed[run]
            passed[run] += self._weights[sample]
            if before <= self._totals[run] / 2 < passed[run]:
                x, y = self._footprint.place(self._ring, position)
                dx, dy = heading_vector(self._x, self._y, self._headings.items[run])
                walls.add(position, x, y, dx, dy, 0)
        walls.end_ring()

    @cython.cfunc
    def _sample(self) -> cython.void:
        self._positions, self._weights, self._totals = new_floats(0), new_floats(0), new_floats(0)
        self._runs, self._headings = IntList(), IntList()
        self._open_runs, self._open_levels = new_ints(4 * _SLOTS), new_floats(4 * _SLOTS)
        self._levels, self._last_offsets = new_floats(2), new_floats(4)
        for slot in range(4 * _SLOTS):
            self._open_runs[slot] = NONE
        first = self._footprint.first_edge(self._ring)
        for edge in range(first, self._footprint.edge_stop(self._ring)):
            count = cython.cast(cython.int, self._count_on(edge))
            for axis in range(2):
                self._move_to(axis, self._along(1 - axis, first, edge))
            for index in range(count):
                poll()
                for axis in range(2):
                    way = self._way(axis, edge) / count
                    t, heading = (index + 0.5) / count, axis if way > 0 else axis + 2
                    offset = self._along(1 - axis, first, edge)
                    offset += t * self._along(1 - axis, edge, edge + 1)
                    if way != 0 and not self._is_needless(heading, edge, offset):
                        self._last_offsets[heading] = offset
                        self._move_to(axis, offset)
                        self._add(edge + t, heading, abs(way))

    @cython.cfunc
    def _is_needless(self, heading: cython.int, edge: cython.int, offset: float) -> cython.bint:
        """Whether a wall would cross a flat stretch, as at each step of a traced wall, soon after
        another. It could only be a small jog, whose place hardly matters.
        """
        footprint, axis = self._footprint, heading & 1
        spacing, tolerance = _FLAT_SPACING * footprint.tolerance, footprint.tolerance
        if abs(offset - self._last_offsets[heading]) > spacing:
            return False
        if footprint.points.distance(edge, edge + 1) > tolerance:
            return False
        back = ahead = edge
        low = high = 0.0
        for _ in range(_FLAT_EDGES):
            back = footprint.edge_before(self._ring, back)
            ahead = footprint.edge_after(self._ring, ahead)
            behind, before = self._along(axis, edge, back), self._along(axis, edge, ahead)
            low, high = min(low, behind, before), max(high, behind, before)
            if high - low > tolerance:
                break
            left, right = self._along(1 - axis, back, edge), self._along(1 - axis, edge, ahead)
            if min(left, right) > spacing / 2 or max(left, right) < -spacing / 2:
                return True
        return False

    @cython.cfunc
    def _way(self, axis: cython.int, edge: cython.int) -> float:
        """How far an edge runs along an axis, or 0 if no wall should cross it that way.

        An edge square to the axis can be a jog, which one wall may pass halfway.
        """
        footprint, ring = self._footprint, self._ring
        way = self._along(axis, edge, edge + 1)
        across: float = abs(self._along(1 - axis, edge, edge + 1))
        if abs(way) > min(self._spacings[axis], across / _LEAST_LEVELS):
            return way
        before, after = footprint.edge_before(ring, edge), footprint.edge_after(ring, edge)
        way_in = self._along(axis, before, before + 1)
        way_on = self._along(axis, after, after + 1)
        if (way_in > 0) != (way_on > 0) or across > 2 * footprint.tolerance:
            return 0
        return min(way_in, way_on, across) if way_in > 0 else max(way_in, way_on, -across)

    @cython.cfunc
    def _move_to(self, axis: cython.int, offset: float) -> cython.void:
        """Ends the runs along an axis that the ring has left."""
        spacing = self._spacings[1 - axis]
        level = floor(offset / spacing + 0.5) if abs(offset) < 1e15 * spacing else offset
        if level != self._levels[axis]:
            self._levels[axis] = level
            for heading in range(axis, 4, 2):
                for slot in range(heading * _SLOTS, (heading + 1) * _SLOTS):
                    if abs(self._open_levels[slot] - level) > _BAND:
                        self._open_runs[slot] = NONE

    @cython.cfunc
    def _add(self, position: float, heading: cython.int, weight: float) -> cython.void:
        level = self._levels[heading & 1]
        rest = cython.cast(cython.int, level - _SLOTS * floor(level / _SLOTS))
        slot = heading * _SLOTS + rest % _SLOTS
        if self._open_runs[slot] == NONE or self._open_levels[slot] != level:
            self._open_runs[slot], self._open_levels[slot] = self._headings.push(heading), level
            if self._headings.size > len(self._totals):
                self._totals = grown_floats(self._totals, 2 * self._headings.size + 32)
        sample = self._runs.push(self._open_runs[slot])
        if sample == len(self._positions):
            self._positions = grown_floats(self._positions, 2 * sample + 32)
            self._weights = grown_floats(self._weights, 2 * sample + 32)
        self._positions[sample], self._weights[sample] = position, weight
        self._totals[self._open_runs[slot]] += weight
