"""The points and lines of a geometry, less those that have no bearing on its enclosure.

A ring around lines covers their closed faces, so tangled lines are replaced by their outline.

Of many points, a few are taken first. No ring around all has fewer links than the best around
some, so a ring that covers the others too is the answer. If it does not, more are taken.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import spatial_order
from pg_generalize._kernels.geometry.tangle import Tangle, add_lines, is_tangled
from pg_generalize._kernels.routing.obstacles import OF_LINE
from pg_generalize._kernels.routing.space import FreeSpace

# More points than this are taken in rounds, and more segments go without pads where they can.
MANY = 80_000
# Points are taken in blocks of so many neighbours.
BLOCK = 32
# After so many rounds, all are taken.
_ROUNDS: Final = 24


@cython.final
@cython.no_gc
@cython.cclass
class EnclosureSites:
    is_left_out: Flags  # By part: a point, or a line without length, that is not taken yet.
    has_many_segments: cython.bint
    _geometry: Geometry
    _outline: Linework | None  # Stands for the lines, if it is set.
    _point_parts: IntList  # Those that are taken in rounds, in spatial order.
    _rounds: cython.int
    _may_switch: cython.bint  # Between the lines and their outline.

    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self._rounds = 0
        self.is_left_out = new_flags(geometry.part_kinds.size)
        self._outline = None
        lines = self._linework(True, False)
        if is_tangled(lines):
            self._outline = lines = Tangle(lines, INFINITY, "geom").outline
        self._may_switch = lines.starts.size > 0
        self.has_many_segments = lines.starts.size > MANY
        del lines
        self._list_point_parts()
        block: cython.int = BLOCK
        for index in range((self._point_parts.size + block - 1) // block):
            self._take_extremes(index * block, min((index + 1) * block, self._point_parts.size))

    @cython.cfunc
    def _linework(self, with_lines: cython.bint, with_points: cython.bint) -> Linework:
        geometry = self._geometry
        linework = Linework(0, geometry.points.extra_count)
        for part in range(geometry.part_kinds.size):
            if geometry.part_kinds.items[part] == POLYGON or self.is_left_out[part]:
                continue
            if with_points if _is_point(geometry, part) else with_lines:
                path = geometry.part_start(part)
                first = geometry.path_start(path)
                for index in range(first, geometry.path_stop(path)):
                    point = linework.points.add_copy(geometry.points, index)
                    if index > first:
                        linework.add_line_segment(point - 1, point, OF_LINE)
        return linework

    @cython.cfunc
    def _list_point_parts(self) -> cython.void:
        """If there are many, leaves them out, and lists one for each place in spatial order."""
        geometry, points = self._geometry, self._geometry.points
        self._point_parts = IntList()
        parts = IntList()
        for part in range(geometry.part_kinds.size):
            if geometry.part_kinds.items[part] != POLYGON and _is_point(geometry, part):
                parts.push(part)
        if parts.size <= MANY:
            return
        x, y = new_floats(parts.size), new_floats(parts.size)
        for index in range(parts.size):
            self.is_left_out[parts.items[index]] = True
            point = self._point_of(parts.items[index])
            x[index], y[index] = points.x[point], points.y[point]
        order = spatial_order(x, y, parts.size)
        for rank in range(parts.size):
            poll()
            index, before = order[rank], order[max(rank - 1, 0)]
            if rank == 0 or x[index] != x[before] or y[index] != y[before]:
                self._point_parts.push(parts.items[index])

    @cython.cfunc
    def _take_extremes(self, first: cython.int, end: cython.int) -> cython.void:
        """The leftmost and the rightmost of a block."""
        parts, points = self._point_parts, self._geometry.points
        left = right = parts.items[first]
        for index in range(first + 1, end):
            poll()
            point = self._point_of(parts.items[index])
            if points.precedes(point, self._point_of(left)):
                left = parts.items[index]
            if points.precedes(self._point_of(right), point):
                right = parts.items[index]
        self.is_left_out[left] = self.is_left_out[right] = False

    @cython.cfunc
    @cython.inline
    def _point_of(self, part: cython.int) -> cython.int:
        return self._geometry.first_point(part)

    @cython.cfunc
    def switch_lines(self) -> cython.bint:
        """Once, from the lines to their outline or back. Rounding may defeat either alone."""
        if not self._may_switch:
            return False
        self._may_switch = False
        if self._outline is None:
            self._outline = Tangle(self._linework(True, False), INFINITY, "geom").outline
        else:
            self._outline = None
        return True

    @cython.cfunc
    def linework(self, guard: float) -> Linework:
        """Three points stand `guard` away from each vertex of an outline, which is rounded."""
        outline = self._outline
        if outline is None:
            return self._linework(True, True)
        linework = self._linework(False, True)
        add_lines(linework, outline, OF_LINE)
        points = linework.points
        for index in range(3 * outline.points.count if guard > 0 else 0):
            poll()
            point = points.add_copy(outline.points, index // 3)
            points.x[point] += guard * (index % 3 - 1)
            points.y[point] += guard if index % 3 == 1 else -guard
        return linework

    @cython.cfunc
    def take_outside(self, area: Region) -> cython.bint:
        """Takes each block that has a point outside the area. False if there is none."""
        space, parts = FreeSpace(area.mesh, area.inside), self._point_parts
        given, block = self._geometry.points, cython.cast(cython.int, BLOCK)
        self._rounds += 1
        if self._rounds > _ROUNDS:
            block = parts.size
        has_taken: cython.bint = False
        for index in range(parts.size):
            if not self.is_left_out[parts.items[index]]:
                continue
            point = self._point_of(parts.items[index])
            triangle = space.locate(space.points.add(given.x[point], given.y[point]))
            space.points.count = space.vertex_count
            if triangle == NONE:
                has_taken = True
                first = index - index % block
                for other in range(first, min(first + block, parts.size)):
                    self.is_left_out[parts.items[other]] = False
        return has_taken


@cython.cfunc
def _is_point(geometry: Geometry, part: cython.int) -> cython.bint:
    poll()
    path = geometry.part_start(part)
    first = geometry.path_start(path)
    last = geometry.path_stop(path) - 1
    while last > first and geometry.points.coincide(first, last):
        last -= 1
    return last == first
