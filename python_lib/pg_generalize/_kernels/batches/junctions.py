"""Puts a neighbour's vertex back on the edge that it lay on before both went to Web Mercator.

A straight edge comes out as a chord of a curve, and a vertex from its middle on the curve itself.
So unlike in `simplify.layer.snapping`, the reach grows with the edge, and no vertex moves.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.work import Work

# Times the square of a chord's length: twice the widest gap to a curve as bent as the earth.
SAG: Final = 0.25 / 6378137
_BASE_WORK: Final[cython.longlong] = 10_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 200


def widest_gap(length: float, limit: float) -> float:
    return min(limit, SAG * length * length)


def with_junctions(ewkbs: list[bytes], is_fixed: list[bool], limit: float) -> list[bytes]:
    """No edge moves farther than `limit`. A fixed row neither gives a vertex nor takes one."""
    rows = [read_ewkb(ewkb, "geom") for ewkb in ewkbs]
    finder = _JunctionMender(rows, is_fixed, limit)
    mended = list(ewkbs)
    for row in range(len(rows)):
        if not is_fixed[row] and not finder.work.is_over():
            shape = finder.mended(rows[row], row)
            if shape is not None and _is_sound(shape):
                mended[row] = write_ewkb(shape)
    return mended


@cython.cfunc
def _is_sound(shape: Geometry) -> cython.bint:
    areas = shape.blank(shape.kind, 0)
    for part in range(shape.part_kinds.size):
        if shape.part_kinds.items[part] == POLYGON:
            areas.add_part_copy(shape, part)
    try:
        if areas.points.count > 0:
            read_region(areas, "geom")
    except (InvalidInputError, LimitError):
        return False
    return True


@cython.final
@cython.cclass
class _JunctionMender:
    work: Work  # In a tangle of long edges the rest stay as they are.
    _limit: float
    _points: Points  # Of all rows.
    _rows: IntList  # For each point.
    _is_fixed: IntList  # For each row.
    _index: PackedRtree
    _nearby: IntList

    def __init__(self, rows: list[Geometry], is_fixed: list[bool], limit: float) -> None:
        dots = Linework(0, 0)
        self._limit, self._points = limit, dots.points
        self._rows, self._is_fixed, self._nearby = IntList(), IntList(), IntList()
        for row in range(len(rows)):
            shape: Geometry = rows[row]
            self._is_fixed.push(is_fixed[row])
            for vertex in range(shape.points.count):
                poll()
                added = dots.points.add(shape.points.x[vertex], shape.points.y[vertex])
                dots.add_box(added, added)
                self._rows.push(row)
        self._index = PackedRtree(dots)
        self.work = Work(_BASE_WORK + _WORK_PER_VERTEX * dots.points.count)

    @cython.cfunc
    def mended(self, shape: Geometry, row: cython.int) -> Geometry | None:
        """None if it gains no vertex."""
        result, source = shape.blank(shape.kind, shape.points.count), shape.points
        for part in range(shape.part_kinds.size):
            for path in range(shape.part_start(part), shape.part_stop(part)):
                last = shape.path_stop(path) - 1
                for vertex in range(shape.path_start(path), last):
                    result.points.add_copy(source, vertex)
                    if not self.work.is_over():
                        self._add_junctions(source, vertex, row, result.points)
                result.points.add_copy(source, last)
                result.end_path()
            result.end_part(shape.part_kinds.items[part])
        return result if result.points.count > source.count else None

    @cython.cfunc
    def _add_junctions(
        self, source: Points, start: cython.int, row: cython.int, target: Points
    ) -> cython.void:
        ax, ay, bx, by = source.x[start], source.y[start], source.x[start + 1], source.y[start + 1]
        gap = min(self._limit, SAG * ((bx - ax) * (bx - ax) + (by - ay) * (by - ay)))
        nearby, points = self._nearby, self._points
        self._index.find(
            min(ax, bx) - gap, min(ay, by) - gap, max(ax, bx) + gap, max(ay, by) + gap, nearby
        )
        self.work.add(nearby.size)
        givers: dict[tuple[float, float, float], bool] | None = None
        for rank in range(nearby.size):
            poll()
            point = nearby.items[rank]
            x, y, owner = points.x[point], points.y[point], self._rows.items[point]
            if x == ax and y == ay:
                if owner != row and self._is_followed_by(point, bx, by):
                    return  # The neighbour has this very edge.
            elif segment_distance(ax, ay, bx, by, x, y) <= gap and not (x == bx and y == by):
                givers = {} if givers is None else givers
                place = source.nearest_t(start, start + 1, x, y), x, y
                may_give = owner != row and not self._is_fixed.items[owner]
                givers[place] = may_give and givers.get(place, True)
        if givers is not None:
            for (t, x, y), is_given in sorted(givers.items()):
                if is_given and 0 < t < 1:
                    target.interpolate_extras(target.add(x, y), source, start, start + 1, t)

    @cython.cfunc
    def _is_followed_by(self, point: cython.int, x: float, y: float) -> cython.bint:
        """In either direction."""
        points, rows = self._points, self._rows.items
        for other in range(max(point - 1, 0), min(point + 2, points.count)):
            if rows[other] == rows[point] and points.x[other] == x and points.y[other] == y:
                return True
        return False
