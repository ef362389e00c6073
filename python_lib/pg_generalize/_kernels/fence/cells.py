"""Gives points and lines an area: the cells of a grid that they pass.

Cells cover them with room to spare, however often they cross, and bound the work that follows.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.fence.scale import FenceScale, add_moved, place
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import length, scaled

_MOST_COLUMNS: Final = 4096
_MOST_SAMPLES: Final = 20_000_000
# In cells. Samples are half a cell apart, so boxes that reach this far around them overlap.
_REACH: Final = 0.3


@cython.final
@cython.no_gc
@cython.cclass
class CoveringCells:
    size: float  # The side of a cell.
    _source: Linework
    _scale: FenceScale
    _origin: Vector
    _columns: cython.int
    _is_marked: Flags
    _marked: IntList
    _owners: IntList  # For each marked cell, the point of `_source` that gives it Z and M.

    def __init__(self, source: Linework, scale: FenceScale, most: cython.int) -> None:
        """The finest grid on which all points and segments of `source` mark at most `most`."""
        self._source, self._scale = source, scale
        total = 0.0
        for segment in range(source.starts.size):
            total += source.points.distance(
                source.starts.items[segment], source.ends.items[segment]
            )
        self.size = max(scale.width / 4, scale.extent / _MOST_COLUMNS, 2 * total / _MOST_SAMPLES)
        while not self._mark_all(most):
            self.size *= 1.5

    @cython.cfunc
    def _mark_all(self, most: cython.int) -> cython.bint:
        source, points = self._source, self._source.points
        west, south, east, north = bounding_box(points, 0, points.count)
        self._origin = vector(west - 1.5 * self.size, south - 1.5 * self.size)
        self._columns = cython.cast(cython.int, (east - west) / self.size) + 5
        rows = cython.cast(cython.int, (north - south) / self.size) + 5
        self._is_marked = new_flags(self._columns * rows)
        self._marked, self._owners = IntList(), IntList()
        for point in range(points.count):
            self._mark(place(points, point), point)
            if self._marked.size > most:
                return False
        for segment in range(source.starts.size):
            start, end = source.starts.items[segment], source.ends.items[segment]
            way: Vector = place(points, end) - place(points, start)
            steps = cython.cast(cython.int, 2 * length(scaled(way, 1 / self.size))) + 1
            for step in range(1, steps):
                sample: Vector = place(points, start) + scaled(way, step * 1.0 / steps)
                self._mark(sample, start if 2 * step < steps else end)
            if self._marked.size > most:
                return False
        return True

    @cython.cfunc
    def _mark(self, sample: Vector, owner: cython.int) -> cython.void:
        poll()
        at: Vector = scaled(sample - self._origin, 1 / self.size)
        for corner in range(4):
            column = cython.cast(cython.int, at.real + (_REACH if corner & 1 else -_REACH))
            row = cython.cast(cython.int, at.imag + (_REACH if corner & 2 else -_REACH))
            cell = row * self._columns + column
            if not self._is_marked[cell]:
                self._is_marked[cell] = True
                self._marked.push(cell)
                self._owners.push(owner)

    @cython.cfunc
    def add_boundary_to(self, linework: Linework) -> cython.void:
        up = self._columns
        for rank in range(self._marked.size):
            cell, owner = self._marked.items[rank], self._owners.items[rank]
            if not self._is_marked[cell - up]:
                self._add_side(linework, cell, cell + 1, owner)
            if not self._is_marked[cell + 1]:
                self._add_side(linework, cell + 1, cell + 1 + up, owner)
            if not self._is_marked[cell + up]:
                self._add_side(linework, cell + 1 + up, cell + up, owner)
            if not self._is_marked[cell - 1]:
                self._add_side(linework, cell + up, cell, owner)

    @cython.cfunc
    def _add_side(
        self, linework: Linework, start: cython.int, end: cython.int, owner: cython.int
    ) -> cython.void:
        """Between the south-west corners of two cells."""
        first = self._add_corner(linework.points, start, owner)
        linework.add_segment(first, self._add_corner(linework.points, end, owner))

    @cython.cfunc
    def _add_corner(self, points: Points, cell: cython.int, owner: cython.int) -> cython.int:
        offset = scaled(vector(cell % self._columns, cell // self._columns), self.size)
        return add_moved(
            points, self._source.points, owner, self._scale.clamped(self._origin + offset)
        )
