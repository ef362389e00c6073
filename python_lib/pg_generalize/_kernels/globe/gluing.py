"""Joins the pieces of a result across the seams of the cube.

An arc is a run of a ring from one seam to the next. The edges along seams are simply left out.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import M_PI, fabs, sqrt

from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.faces import cube_vector, is_on_seam, on_face, sheet_of
from pg_generalize._kernels.globe.sphere import ring_area, vector_of

_Vertices = list[int]
_Key = tuple[float, float, float]

# In radians: a cut this near the great circle between its neighbours is no corner. A micrometre.
_STRAIGHT: Final = 1.5e-13
# Chords that add up to less span under half a turn.
_LONGEST_RUN: Final = 2.7


@cython.final
@cython.cclass
class SeamGluer:
    result: Geometry
    _pieces: Geometry  # In the plane.
    _lonlat: Points  # The same points in degrees.
    _keeps_cuts: cython.bint  # Even those that are no corners.
    _groups: Groups  # Of the parts that make one polygon.
    _arcs: list[_Vertices]  # With the area on their left.
    _arc_parts: list[int]
    _rings: list[tuple[int, _Vertices]]  # Each with one of its parts, and without its last vertex.

    def __init__(
        self, pieces: Geometry, lonlat: Points, kind: cython.int, keeps_cuts: cython.bint
    ) -> None:
        self._pieces, self._lonlat, self._keeps_cuts = pieces, lonlat, keeps_cuts
        self._groups = Groups(pieces.part_kinds.size)
        self._arcs, self._arc_parts, self._rings = [], [], []
        self.result = pieces.blank(kind, lonlat.count)
        cut_parts = self._collect_arcs()
        self._link_arcs()
        polygons: dict[int, list[_Vertices]] = {}
        for owner, ring in self._rings:
            polygons.setdefault(self._groups.find(owner), []).extend(self._simple_loops(ring))
        line: _Vertices = []
        for part in range(pieces.part_kinds.size):
            if pieces.part_kinds.items[part] == LINE_STRING:
                end = pieces.first_point(part + 1)
                line.extend(range(pieces.first_point(part) + (len(line) > 0), end))
                if not self._goes_on(part):
                    self._add_path(self._without_straight_cuts(line))
                    self.result.end_part(LINE_STRING)
                    line = []
            elif part in polygons:
                self._add_polygon(polygons[part], self._is_clockwise(pieces.part_start(part)))
            elif part not in cut_parts:
                self._add_whole(part)

    @cython.cfunc
    def _is_cut(self, vertex: cython.int) -> cython.bint:
        poll()
        return is_on_seam(self._pieces.points.x[vertex], self._pieces.points.y[vertex])

    @cython.cfunc
    def _goes_on(self, line: cython.int) -> cython.bint:
        """Whether the next part is the same line, beyond a seam."""
        pieces, points = self._pieces, self._pieces.points
        start = pieces.first_point(line + 1)
        return (
            self._is_cut(start - 1)
            and line + 1 < pieces.part_kinds.size
            and pieces.part_kinds.items[line + 1] == LINE_STRING
            and not points.coincide(start - 1, start)
        )

    @cython.cfunc
    def _key(self, vertex: cython.int) -> _Key:
        x, y, z = cube_vector(self._pieces.points.x[vertex], self._pieces.points.y[vertex])
        return x, y, z

    @cython.cfunc
    def _is_clockwise(self, path: cython.int) -> cython.bint:
        pieces = self._pieces
        return pieces.points.ring_direction(pieces.path_start(path), pieces.path_stop(path)) < 0

    @cython.cfunc
    def _collect_arcs(self) -> set[int]:
        """Returns the polygons that reach a seam."""
        pieces = self._pieces
        cut_parts: set[int] = set()
        visitors: dict[_Key, int] = {}
        for part in range(pieces.part_kinds.size):
            if pieces.part_kinds.items[part] != POLYGON:
                continue
            for vertex in range(pieces.first_point(part), pieces.first_point(part + 1)):
                if self._is_cut(vertex):
                    cut_parts.add(part)
                    self._groups.join(part, visitors.setdefault(self._key(vertex), part))
            if part in cut_parts:
                for path in range(pieces.part_start(part), pieces.part_stop(part)):
                    ring = list(range(pieces.path_start(path), pieces.path_stop(path) - 1))
                    if self._is_clockwise(path) == (path == pieces.part_start(part)):
                        ring.reverse()
                    self._split_ring(part, ring)
        return cut_parts

    @cython.cfunc
    def _split_ring(self, part: cython.int, ring: _Vertices) -> cython.void:
        cuts = [rank for rank in range(len(ring)) if self._is_cut(ring[rank])]
        if not cuts:
            self._rings.append((part, ring))
            return
        cuts.append(cuts[0] + len(ring))
        ring = ring + ring
        for rank in range(len(cuts) - 1):
            arc = ring[cuts[rank] : cuts[rank + 1] + 1]
            if len(arc) > 2 or not self._is_along_seam(arc[0], arc[1]):
                self._arcs.append(arc)
                self._arc_parts.append(part)

    @cython.cfunc
    def _is_along_seam(self, a: cython.int, b: cython.int) -> cython.bint:
        points = self._pieces.points
        u, v = on_face(sheet_of(points.x[a], points.y[a]), points.x[a], points.y[a])
        return (fabs(u) == 1 and points.x[a] == points.x[b]) or (
            fabs(v) == 1 and points.y[a] == points.y[b]
        )

    @cython.cfunc
    def _link_arcs(self) -> cython.void:
        arcs = self._arcs
        starting: dict[_Key, list[int]] = {}
        for arc in range(len(arcs)):
            starting.setdefault(self._key(arcs[arc][0]), []).append(arc)
        is_linked = [False] * len(arcs)
        for first in range(len(arcs)):
            ring: _Vertices = []
            arc = first
            while not is_linked[arc]:
                is_linked[arc] = True
                last: cython.int = len(arcs[arc]) - 1
                ring.extend(arcs[arc])
                key = self._key(arcs[arc][last])
                arc = _take_nearest(starting, key)
                if self._key(arcs[arc][0]) == key:
                    ring.pop()
                self._groups.join(self._arc_parts[first], self._arc_parts[arc])
            if ring:
                self._rings.append((self._arc_parts[first], ring))

    @cython.cfunc
    def _simple_loops(self, ring: _Vertices) -> list[_Vertices]:
        """Rings that touched at a point become one where a seam has cut them both."""
        loops: list[_Vertices] = []
        path: _Vertices = []
        ranks: dict[tuple[float, float], int] = {}
        vertex: cython.int
        for vertex in ring:
            poll()
            rank = ranks.setdefault((self._lonlat.x[vertex], self._lonlat.y[vertex]), len(path))
            if rank == len(path):
                path.append(vertex)
                continue
            loops.append(path[rank:])
            while len(path) > rank + 1:
                vertex = path.pop()
                del ranks[self._lonlat.x[vertex], self._lonlat.y[vertex]]
        return [loop for loop in [*loops, path] if len(loop) > 2]

    @cython.cfunc
    def _add_polygon(self, rings: list[_Vertices], is_clockwise: cython.bint) -> cython.void:
        """The shell is the ring with the least on its left."""
        closed = [self._closed(ring) for ring in rings]
        areas = [self._left_area(ring) for ring in closed]
        if closed:
            closed.insert(0, closed.pop(areas.index(min(areas))))
        for ring in closed:
            self._add_path(ring[::-1] if is_clockwise else ring)
        self.result.end_part(POLYGON)

    @cython.cfunc
    def _closed(self, ring: _Vertices) -> _Vertices:
        start = 0
        while start < len(ring) - 1 and self._is_cut(ring[start]):
            start += 1
        ring = ring[start:] + ring[: start + 1]
        shorter = self._without_straight_cuts(ring)
        return shorter if len(shorter) > 3 else ring

    @cython.cfunc
    def _left_area(self, ring: _Vertices) -> float:
        points = Points(len(ring), 0)
        vertex: cython.int
        for vertex in ring:
            points.add(self._lonlat.x[vertex], self._lonlat.y[vertex])
        area = ring_area(points, 0, points.count)
        return area if area >= 0 else area + 4 * M_PI

    @cython.cfunc
    def _without_straight_cuts(self, path: _Vertices) -> _Vertices:
        """An edge that was only cut becomes one again."""
        if self._keeps_cuts:
            return path
        kept: _Vertices = []
        start = 0
        for rank in range(len(path)):
            if 0 < rank < len(path) - 1 and self._is_cut(path[rank]):
                continue
            if rank > start + 1 and not self._is_straight(path[start : rank + 1]):
                kept.extend(path[start + 1 : rank])
            kept.append(path[rank])
            start = rank
        return kept

    @cython.cfunc
    def _is_straight(self, run: _Vertices) -> cython.bint:
        """The answer is the same in either direction, so that neighbours agree."""
        lonlat, last = self._lonlat, len(run) - 1
        if lonlat.precedes(run[last], run[0]):
            run = run[::-1]
        vertex: cython.int = run[0]
        ax, ay, az = vector_of(lonlat.x[vertex], lonlat.y[vertex])
        vertex = run[last]
        dx, dy, dz = vector_of(lonlat.x[vertex], lonlat.y[vertex])
        dx, dy, dz = dx - ax, dy - ay, dz - az
        nx, ny, nz = ay * dz - az * dy, az * dx - ax * dz, ax * dy - ay * dx
        limit = _STRAIGHT * sqrt(nx * nx + ny * ny + nz * nz)
        px, py, pz, length = ax, ay, az, 0.0
        for vertex in run[1:]:
            x, y, z = vector_of(lonlat.x[vertex], lonlat.y[vertex])
            if not fabs((x - ax) * nx + (y - ay) * ny + (z - az) * nz) < limit:
                return False
            length += sqrt((x - px) * (x - px) + (y - py) * (y - py) + (z - pz) * (z - pz))
            px, py, pz = x, y, z
        return length < _LONGEST_RUN

    @cython.cfunc
    def _add_path(self, path: _Vertices) -> cython.void:
        for vertex in path:
            poll()
            self.result.points.add_copy(self._lonlat, vertex)
        self.result.end_path()

    @cython.cfunc
    def _add_whole(self, part: cython.int) -> cython.void:
        pieces = self._pieces
        for path in range(pieces.part_start(part), pieces.part_stop(part)):
            for vertex in range(pieces.path_start(path), pieces.path_stop(path)):
                poll()
                self.result.points.add_copy(self._lonlat, vertex)
            self.result.end_path()
        self.result.end_part(pieces.part_kinds.items[part])


@cython.cfunc
def _take_nearest(starting: dict[_Key, list[int]], key: _Key) -> cython.int:
    """Where a layer's neighbours were matched, a cut may have moved a little on one side."""
    if key not in starting:
        x, y, z = key
        ranked = []
        for other in starting:
            poll()
            ranked.append((fabs(other[0] - x) + fabs(other[1] - y) + fabs(other[2] - z), other))
        key = min(ranked)[1]
    arc = starting[key].pop()
    if not starting[key]:
        del starting[key]
    return arc
