"""Makes a result's guarantees exact again in degrees, after a chart whose scale rounds.

Rounding can only change what is within a few units in the last place of an edge. So new vertices
are nudged to the safe side, and the input's vertices that near are tested with exact predicates.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import fabs

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.plane import norm, squared_gap
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.globe.insertion import with_insertions

_Places = list[tuple[float, float]]
_Insertions = dict[int, _Places]

# Each nudge is so many times the one before. The last is a few micrometres.
_NUDGES: Final = 3
_GROWTH: Final = 16.0
_LONGEST_MITRE: Final = 256.0
_BASE_WORK: Final[cython.longlong] = 100_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 2000


@cython.final
@cython.cclass
class SideKeeper:
    """Keeps a result round the input, for side 1, or inside it, for side -1."""

    west: float  # No vertex is nudged past these longitudes.
    east: float
    rounding: float  # In degrees.
    _side: cython.int
    _given: Points
    _is_ring_edge: Flags  # For the step from each given point to the next.
    _index: VertexSequencePackedRtree
    _near: IntList
    _work: Work
    _cursor: cython.int  # A given point at the end of the latest edge, if it has one.
    _needs_nudge: cython.bint  # Set by a test that fails.

    def __init__(self, given: Geometry, side: cython.int, widest: float) -> None:
        self._side = side
        self.rounding = 4 * DBL_EPSILON * widest
        points = self._given = given.points
        points.add_copy(points, points.count - 1)  # So that every vertex starts a step.
        self._is_ring_edge = new_flags(points.count)
        for part in range(given.part_kinds.size):
            if given.part_kinds.items[part] == POLYGON:
                for path in range(given.part_start(part), given.part_stop(part)):
                    for edge in range(given.path_start(path), given.path_stop(path) - 1):
                        self._is_ring_edge[edge] = True
        self._index, self._near = VertexSequencePackedRtree(points), IntList()
        self._work = Work(_BASE_WORK + _WORK_PER_VERTEX * points.count)

    @cython.cfunc
    def settled(self, result: Geometry, is_new: Flags) -> Geometry | None:
        """None if no small change keeps the side."""
        exact = result.points
        distance = self.rounding
        for _ in range(_NUDGES):
            result.points = self._nudged(result, exact, is_new, distance)
            insertions: _Insertions = {}
            self._needs_nudge = False
            if not self._test(result, is_new, insertions):
                return None
            if not self._needs_nudge:
                changed = with_insertions(result, insertions)
                return None if _is_overturned(result, exact, changed) else changed
            distance *= _GROWTH
        return None

    @cython.cfunc
    def _nudged(self, result: Geometry, exact: Points, is_new: Flags, distance: float) -> Points:
        moved = Points(exact.count, exact.extra_count)
        for vertex in range(exact.count):
            poll()
            moved.add_copy(exact, vertex)
        for part in range(result.part_kinds.size):
            if result.part_kinds.items[part] != POLYGON:
                continue
            for path in range(result.part_start(part), result.part_stop(part)):
                first, last = result.path_start(path), result.path_stop(path) - 1
                rightward = distance * self._safe_side(result, exact, part, path)
                for vertex in range(first, last):
                    poll()
                    if is_new[vertex]:
                        before = vertex - 1 if vertex > first else last - 1
                        self._nudge(exact, before, vertex, rightward, moved)
                moved.x[last], moved.y[last] = moved.x[first], moved.y[first]
        return moved

    @cython.cfunc
    def _safe_side(
        self, result: Geometry, points: Points, part: cython.int, path: cython.int
    ) -> cython.int:
        """1 if the ring may move to its right, and -1 if to its left."""
        direction = points.ring_direction(result.path_start(path), result.path_stop(path))
        return self._side * (direction if path == result.part_start(part) else -direction)

    @cython.cfunc
    def _nudge(
        self, exact: Points, before: cython.int, vertex: cython.int, rightward: float, moved: Points
    ) -> cython.void:
        """Moves both of a vertex's edges. On the antimeridian, both sides slide along it alike."""
        x, y = exact.x[vertex], exact.y[vertex]
        ax, ay = _unit(x - exact.x[before], y - exact.y[before])
        bx, by = _unit(exact.x[vertex + 1] - x, exact.y[vertex + 1] - y)
        if (x == self.west or x == self.east) and (ax == 0) != (bx == 0):
            y += _GROWTH * self._side * fabs(rightward) * (ay if ax == 0 else -by)
        else:
            sum_x, sum_y = ay + by, -ax - bx
            length = max(norm(sum_x, sum_y), 1e-300)
            mitre = rightward * min(2 / length, _LONGEST_MITRE) / length
            x, y = x + mitre * sum_x, y + mitre * sum_y
        moved.x[vertex] = max(self.west, min(x, self.east))
        moved.y[vertex] = y if fabs(y) <= 90 else exact.y[vertex]

    @cython.cfunc
    def _test(self, result: Geometry, is_new: Flags, insertions: _Insertions) -> cython.bint:
        """False if an edge between two of the input's vertices is past help, or work runs out."""
        for part in range(result.part_kinds.size):
            if result.part_kinds.items[part] != POLYGON:
                continue
            for path in range(result.part_start(part), result.part_stop(part)):
                safe = self._safe_side(result, result.points, part, path)
                for edge in range(result.path_start(path), result.path_stop(path) - 1):
                    if self._is_given(result.points, edge):
                        continue
                    strays: _Places = []
                    crosses: cython.bint = self._find_strays(result.points, edge, safe, strays)
                    if is_new[edge] or is_new[edge + 1]:
                        self._needs_nudge |= crosses or len(strays) > 0
                    elif crosses:
                        return False
                    elif strays:
                        insertions[edge] = strays
                    if self._work.is_over():
                        return False
        return True

    @cython.cfunc
    def _is_given(self, points: Points, edge: cython.int) -> cython.bint:
        """Whether it is the input's next edge from the cursor, which then moves on."""
        poll()
        if not _coincide(self._given, self._cursor, points, edge):
            return False
        for other in range(max(self._cursor - 1, 0), self._cursor + 2):
            if self._is_ring_edge[min(other, self._cursor)] and _coincide(
                self._given, other, points, edge + 1
            ):
                self._cursor = other
                return True
        return False

    @cython.cfunc
    def _find_strays(
        self, points: Points, edge: cython.int, safe: cython.int, strays: _Places
    ) -> cython.bint:
        """Lists the input's vertices just past an edge. Returns whether it is crossed otherwise."""
        given, near, reach = self._given, self._near, 4 * self.rounding
        ax, ay, bx, by = points.x[edge], points.y[edge], points.x[edge + 1], points.y[edge + 1]
        crosses: cython.bint = False
        near.size = 0
        west, east = min(ax, bx) - reach, max(ax, bx) + reach
        south, north = min(ay, by) - reach, max(ay, by) + reach
        self._work.add(self._index.add_near(0, given.count - 1, west, south, east, north, near))
        self._work.add(near.size)
        for rank in range(near.size):
            poll()
            found = near.items[rank]
            cx, cy, dx, dy = given.x[found], given.y[found], given.x[found + 1], given.y[found + 1]
            if cx == bx and cy == by:
                self._cursor = found
                continue
            if cx == ax and cy == ay:
                continue
            c_side = orientation(ax, ay, bx, by, cx, cy)
            if c_side == -safe and _is_near(ax, ay, bx, by, cx, cy, reach):
                strays.append((cx, cy))
            elif (
                self._is_ring_edge[found]
                and not ((dx == ax and dy == ay) or (dx == bx and dy == by))
                and c_side * orientation(ax, ay, bx, by, dx, dy) < 0
                and orientation(cx, cy, dx, dy, ax, ay) * orientation(cx, cy, dx, dy, bx, by) < 0
            ):
                crosses |= c_side == -safe or not _is_near(ax, ay, bx, by, dx, dy, reach)
        return crosses


@cython.cfunc
def _is_overturned(result: Geometry, exact: Points, changed: Geometry) -> cython.bint:
    """Whether a ring was so narrow that its nudge or its insertions turned it over or inside out.

    `exact` has the points of `result` before the nudge, and `changed` has the insertions too.
    """
    for part in range(result.part_kinds.size):
        if result.part_kinds.items[part] != POLYGON:
            continue
        for path in range(result.part_start(part), result.part_stop(part)):
            first, end = result.path_start(path), result.path_stop(path)
            direction = exact.ring_direction(first, end)
            if (
                result.points.ring_direction(first, end) != direction
                or changed.points.ring_direction(changed.path_start(path), changed.path_stop(path))
                != direction
                or _length_along(result.points, exact, first, end) <= 0
            ):
                return True
    return False


@cython.cfunc
def _length_along(moved: Points, exact: Points, first: cython.int, end: cython.int) -> float:
    """Of a moved path, with each edge measured in the direction that it had."""
    length = 0.0
    for edge in range(first, end - 1):
        poll()
        x, y = _unit(exact.x[edge + 1] - exact.x[edge], exact.y[edge + 1] - exact.y[edge])
        length += x * (moved.x[edge + 1] - moved.x[edge]) + y * (moved.y[edge + 1] - moved.y[edge])
    return length


@cython.cfunc
def count_spikes(geometry: Geometry) -> cython.int:
    """How often its rings double back exactly. A ring that is one point counts once."""
    points, corners, count = geometry.points, IntList(), 0
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POLYGON:
            continue
        for path in range(geometry.part_start(part), geometry.part_stop(part)):
            corners.size = 0
            for vertex in range(geometry.path_start(path), geometry.path_stop(path) - 1):
                poll()
                if not points.coincide(vertex, vertex + 1):
                    corners.push(vertex)
            count += corners.size == 0
            for rank in range(corners.size):
                poll()
                a = corners.items[rank - 1 if rank > 0 else corners.size - 1]
                b = corners.items[rank]
                if points.precedes(a, b) != points.precedes(b, b + 1):
                    count += points.turn(a, b, b + 1) == 0
    return count


@cython.cfunc
def _coincide(points: Points, point: cython.int, others: Points, other: cython.int) -> cython.bint:
    return points.x[point] == others.x[other] and points.y[point] == others.y[other]


@cython.cfunc
@cython.exceptval(check=False)
def _is_near(
    ax: float, ay: float, bx: float, by: float, x: float, y: float, reach: float
) -> cython.bint:
    return squared_gap(x - ax, y - ay, bx - ax, by - ay) <= reach * reach


@cython.cfunc
@cython.exceptval(check=False)
def _unit(x: float, y: float) -> tuple[cython.double, cython.double]:
    length = max(norm(x, y), 1e-300)
    return x / length, y / length


@cython.cfunc
def is_valid(result: Geometry) -> cython.bint:
    """The polygons of a collection may overlap each other."""
    if result.kind != COLLECTION:
        return result.part_kinds.items[0] != POLYGON or _reads_as_written(result)
    for part in range(result.part_kinds.size):
        if result.part_kinds.items[part] == POLYGON:
            alone = result.blank(POLYGON, 16)
            alone.add_part_copy(result, part)
            if not _reads_as_written(alone):
                return False
    return True


@cython.cfunc
def _reads_as_written(polygons: Geometry) -> cython.bint:
    """Reading an invalid polygon fails, or changes its rings, or drops a spike."""
    read = polygons.blank(POLYGON, polygons.points.count)
    try:
        add_outline(read, polygons, "geom")
    except InvalidInputError:
        return False
    return (
        read.part_kinds.size == polygons.part_kinds.size
        and read.path_count() == polygons.path_count()
        and read.points.count >= polygons.points.count
    )
