"""The stretches of paths that are inside the square, and the border that closes those of rings."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.plane import inverse_lerp, lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.mercator.square import HALF_SIDE, zone_of
from pg_generalize._kernels.mercator.strips import SplitPath

# The sides, counter-clockwise from the south-west corner.
_SOUTH: Final = 0
_EAST: Final = 1
_NORTH: Final = 2
_WEST: Final = 3


@cython.final
@cython.no_gc
@cython.cclass
class Chains:
    points: Points
    starts: IntList  # Of each chain.
    # The side, the place along it, the point, and 1 where a chain leaves or -1 where one enters.
    gates: list[tuple[int, float, int, int]]
    corner_winding: cython.int  # Of the rings, just outside the south-west corner.

    def __init__(self, points: Points) -> None:
        self.points = points
        self.starts = IntList()
        self.gates = []
        self.corner_winding = 0

    @cython.cfunc
    def stop(self, chain: cython.int) -> cython.int:
        return self.starts.items[chain + 1] if chain + 1 < self.starts.size else self.points.count

    @cython.cfunc
    def add_path(self, path: SplitPath) -> cython.void:
        given = path.points
        if abs(given.y[0]) <= HALF_SIDE:
            self.starts.push(self.points.add_copy(given, 0))
        for point in range(1, given.count):
            poll()
            way = path.strips.items[point] - path.strips.items[point - 1]
            before, zone = (
                zone_of(given.y[point - 1], HALF_SIDE),
                zone_of(given.y[point], HALF_SIDE),
            )
            if way != 0 and zone == 0:
                self._add_gate(_EAST if way > 0 else _WEST, 1)
                self.starts.push(self.points.add_copy(given, point))
                self._add_gate(_WEST if way > 0 else _EAST, -1)
                continue
            if zone < 0:
                self.corner_winding += way
            if before != zone and before != 0:
                self.starts.push(self.points.count)
                self._add_cut(given, point, before, -1)
            if zone == 0:
                self.points.add_copy(given, point)
            elif before != zone:
                self._add_cut(given, point, zone, 1)

    @cython.cfunc
    def _add_cut(
        self, given: Points, point: cython.int, zone: cython.int, change: cython.int
    ) -> cython.void:
        """Where the edge to `point` meets the north or the south side."""
        low: cython.int = point if given.y[point] < given.y[point - 1] else point - 1
        high: cython.int = 2 * point - 1 - low
        t = inverse_lerp(given.y[low], given.y[high], zone * HALF_SIDE)
        added = self.points.add(lerp(given.x[low], given.x[high], t), zone * HALF_SIDE)
        self.points.interpolate_extras(added, given, low, high, t)
        self._add_gate(_NORTH if zone > 0 else _SOUTH, change)

    @cython.cfunc
    def _add_gate(self, side: cython.int, change: cython.int) -> cython.void:
        """At the last point."""
        point = self.points.count - 1
        place = self.points.y[point] if side % 2 else self.points.x[point]
        self.gates.append((side, place if side <= _EAST else -place, point, change))

    @cython.cfunc
    def close(self, linework: Linework, spare: Points) -> cython.void:
        """Adds the chains, and the border as often as the rings wind round it.

        `linework` holds the chains' points. A corner takes Z and M from a gate, or from `spare`.
        """
        for chain in range(self.starts.size):
            for point in range(self.starts.items[chain] + 1, self.stop(chain)):
                linework.add_segment(point - 1, point)
        if not self.gates and self.corner_winding == 0:
            return
        self.gates.sort()
        previous: cython.int = self.gates[len(self.gates) - 1][2] if self.gates else -1
        stations = sorted([*self.gates, *[(corner, -INFINITY, -1, 0) for corner in range(5)]])
        winding: cython.int = self.corner_winding
        for rank in range(len(stations)):
            side, _, gate, change = stations[rank]
            station: cython.int = gate if gate >= 0 else self._add_corner(side % 4, previous, spare)
            for _ in range(abs(winding) if rank > 0 else 0):
                if winding > 0:
                    linework.add_segment(previous, station)
                else:
                    linework.add_segment(station, previous)
            winding += change
            previous = station

    @cython.cfunc
    def _add_corner(self, side: cython.int, like: cython.int, spare: Points) -> cython.int:
        """The one at which that side begins."""
        points = self.points
        corner = points.add_copy(points, like) if like >= 0 else points.add_copy(spare, 0)
        points.x[corner] = HALF_SIDE if _EAST <= side <= _NORTH else -HALF_SIDE
        points.y[corner] = HALF_SIDE if side >= _NORTH else -HALF_SIDE
        return corner
