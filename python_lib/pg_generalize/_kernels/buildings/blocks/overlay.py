"""The union of some pieces and their joins, as the area with a positive winding number.

An alley's sides are never drawn. They cancel the parts of the walls that they lie on, so rounding
can leave no crack between a wall and its alley.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.joins import Joins
from pg_generalize._kernels.buildings.blocks.yards import is_closed
from pg_generalize._kernels.buildings.footprint import is_corner
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.noding import split_at_crossings
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.polygon_reader import triangulate_crossing
from pg_generalize._kernels.geometry.region import new_region
from pg_generalize._kernels.geometry.work import Work

# So many segments nearly always cross somewhere, as a link does.
_MANY_SEGMENTS: Final = 120


@cython.final
@cython.no_gc
@cython.cclass
class JoinOverlay:
    """Add pieces and links, then `unite` them, and start on the next."""

    _pieces: Geometry
    _joins: Joins
    _barriers: Barriers | None
    _gap: float
    _work: Work
    _lines: Linework
    _has_link: cython.bint
    _cuts: MinHeap  # By t on a wall: twice a side that starts there, plus 1 for one that ends.

    def __init__(
        self, pieces: Geometry, joins: Joins, barriers: Barriers | None, gap: float, work: Work
    ) -> None:
        self._pieces, self._joins, self._barriers = pieces, joins, barriers
        self._gap, self._work = gap, work
        self._lines, self._cuts = Linework(64, pieces.points.extra_count), MinHeap()

    @cython.cfunc
    def add_piece(self, piece: cython.int) -> cython.void:
        """With the alleys on its walls. The pieces across those must be added too."""
        pieces = self._pieces
        for ring in range(pieces.part_start(piece), pieces.part_stop(piece)):
            last = self._lines.points.add_copy(pieces.points, pieces.path_start(ring))
            for wall in range(pieces.path_start(ring), pieces.path_stop(ring) - 1):
                last = self._add_wall(wall, last)

    @cython.cfunc
    def add_link(self, link: cython.int) -> cython.void:
        self._lines.add_ring(self._joins.link_corners, 4 * link, 4 * link + 4, 1)
        self._has_link = True

    @cython.cfunc
    def _add_wall(self, wall: cython.int, last: cython.int) -> cython.int:
        """It goes on from the point `last`, and returns its own end."""
        joins, lines = self._joins, self._lines
        side = joins.last_side(wall)
        while side != NONE:
            self._cuts.push(2 * side, joins.side_ranges.x[side])
            self._cuts.push(2 * side + 1, joins.side_ranges.y[side])
            side = joins.side_before(side)
        done, alleys = 0.0, 0
        while not self._cuts.is_empty():
            cut = self._cuts.pop()
            side = cut // 2
            t = joins.side_ranges.y[side] if cut % 2 else joins.side_ranges.x[side]
            if t > done:
                last, done = self._add_stretch(last, self._add_point(wall, t), alleys), t
            alleys += -1 if cut % 2 else 1
            if cut % 2 == 0:  # A mouth runs from where one side starts to where the other ends.
                across = self._add_point(
                    joins.side_walls.items[side ^ 1], joins.side_ranges.y[side ^ 1]
                )
                lines.add_segment(last, across)
        if done == 1:
            return last
        return self._add_stretch(last, lines.points.add_copy(self._pieces.points, wall + 1), 0)

    @cython.cfunc
    def _add_stretch(self, start: cython.int, end: cython.int, alleys: cython.int) -> cython.int:
        if alleys == 0:
            self._lines.add_segment(start, end)
        for _ in range(alleys - 1):
            self._lines.add_segment(end, start)
        return end

    @cython.cfunc
    def _add_point(self, wall: cython.int, t: float) -> cython.int:
        source, points = self._pieces.points, self._lines.points
        x = lerp(source.x[wall], source.x[wall + 1], t)
        added = points.add(x, lerp(source.y[wall], source.y[wall + 1], t))
        points.interpolate_extras(added, source, wall, wall + 1, t)
        return added

    @cython.cfunc
    def unite(self, result: Geometry) -> cython.void:
        """Appends the union's polygons, without narrow yards and what stood in those."""
        united = self._take_union()
        if united.part_kinds.size > 1 and united.path_count() > united.part_kinds.size:
            closed = united.blank(MULTI_POLYGON, united.points.count)
            self._copy_closed(united, closed)
            if closed.path_count() < united.path_count():
                for part in range(closed.part_kinds.size):
                    for ring in range(closed.part_start(part), closed.part_stop(part)):
                        direction = 1 if ring == closed.part_start(part) else -1
                        first, stop = closed.path_start(ring), closed.path_stop(ring)
                        self._lines.add_ring(closed.points, first, stop, direction)
                united = self._take_union()
        self._copy_closed(united, result)

    @cython.cfunc
    def _take_union(self) -> Geometry:
        lines = self._lines
        if self._has_link or lines.starts.size >= _MANY_SEGMENTS:  # A triangulation would fail.
            split_at_crossings(lines, "geoms")
            self._has_link = False
        triangulation = triangulate_crossing(lines, "geoms")
        lines.points.count = lines.starts.size = lines.ends.size = lines.line_numbers.size = 0
        mesh, winding = triangulation.mesh, triangulation.winding_numbers()
        inside = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            inside[triangle] = winding[triangle] > 0
        united = self._pieces.blank(MULTI_POLYGON, mesh.points.count + 1)
        add_polygons(united, new_region(mesh, inside))
        return united

    @cython.cfunc
    def _copy_closed(self, source: Geometry, result: Geometry) -> cython.void:
        for part in range(source.part_kinds.size):
            copy_closed(source, part, result, self._gap, self._barriers, self._work)


@cython.cfunc
def copy_closed(
    source: Geometry,
    part: cython.int,
    result: Geometry,
    gap: float,
    barriers: Barriers | None,
    work: Work,
) -> cython.void:
    """Appends a polygon without its narrow yards, and without vertices that are no corners."""
    shell = source.part_start(part)
    for ring in range(shell, source.part_stop(part)):
        first, stop = source.path_start(ring), source.path_stop(ring)
        if ring == shell or not is_closed(source.points, first, stop, gap, barriers, work):
            for vertex in range(first, stop):
                if is_corner(source, ring, vertex):
                    result.points.add_copy(source.points, vertex)
            result.end_path()
    result.end_part(POLYGON)
