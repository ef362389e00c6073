"""Pieces with an index of their walls and rings."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.segments import meet
from pg_generalize._kernels.geometry.sorting import spatial_order
from pg_generalize._kernels.geometry.work import Work

_RUN: Final = 12  # The walls that share a search.


@cython.final
@cython.no_gc
@cython.cclass
class PieceLayout:
    """The index is only as good as the order of the pieces: see `spatial_part_order`."""

    pieces: Geometry
    points: Points
    count: cython.int
    ring_of: Ints  # For each wall. NONE for the point that closes a ring.
    piece_of_ring: Ints
    walls: IntList  # Those of the last `find_walls`.
    holders: IntList  # The pieces of the last `find_holders`.
    work: Work
    _tree: VertexSequencePackedRtree
    _run_stop: cython.int
    _near: IntList  # The walls near the current run, in their order.
    _passed: cython.int  # How many of those come before the last `first`.
    _boxes: Points  # Two corners for each of those.
    _ring_index: PackedRtree
    _rings: IntList
    _windings: Ints  # For each piece. All are 0 between calls.

    def __init__(self, pieces: Geometry, holder_count: cython.int, work: Work) -> None:
        """Only the first `holder_count` pieces can be found as holders."""
        self.pieces, self.points, self.count = pieces, pieces.points, pieces.part_kinds.size
        self.ring_of = new_ints(pieces.points.count)
        self.piece_of_ring = new_ints(pieces.path_count())
        diagonals = Linework(0, 0)
        for piece in range(self.count):
            for ring in range(pieces.part_start(piece), pieces.part_stop(piece)):
                poll()
                first, stop = pieces.path_start(ring), pieces.path_stop(ring)
                self.piece_of_ring[ring] = piece
                for wall in range(first, stop - 1):
                    self.ring_of[wall] = ring
                self.ring_of[stop - 1] = NONE
                if piece < holder_count:
                    west, south, east, north = bounding_box(self.points, first, stop)
                    diagonals.starts.push(diagonals.points.add(west, south))
                    diagonals.ends.push(diagonals.points.add(east, north))
        self._tree = VertexSequencePackedRtree(self.points)
        self._ring_index = PackedRtree(diagonals)
        self.walls, self.holders, self._rings = IntList(), IntList(), IntList()
        self._near, self._boxes = IntList(), Points(64, 0)
        self._windings = new_ints(self.count)
        self.work = work

    @cython.cfunc
    @cython.inline
    def piece_of(self, wall: cython.int) -> cython.int:
        return self.piece_of_ring[self.ring_of[wall]]

    @cython.cfunc
    @cython.inline
    def before(self, wall: cython.int) -> cython.int:
        ring = self.ring_of[wall]
        return wall - 1 if wall > self.pieces.path_start(ring) else self.pieces.path_stop(ring) - 2

    @cython.cfunc
    @cython.inline
    def after(self, wall: cython.int) -> cython.int:
        if self.ring_of[wall + 1] != NONE:
            return wall + 1
        return self.pieces.path_start(self.ring_of[wall])

    @cython.cfunc
    @cython.inline
    def walls_meet(self, a: cython.int, b: cython.int) -> cython.bint:
        points = self.points
        ax, ay, bx, by = points.x[a], points.y[a], points.x[a + 1], points.y[a + 1]
        return meet(ax, ay, bx, by, points.x[b], points.y[b], points.x[b + 1], points.y[b + 1])

    @cython.cfunc
    def find_walls(self, first: cython.int, wall: cython.int, reach: float) -> cython.int:
        """Those from `first` on whose boxes come within `reach` of this one's.

        Neighbours share one search of the tree. So go through the walls once, in their order, with
        one `reach` and a `first` that does not fall.
        """
        if wall >= self._run_stop:
            self._run_stop = min(wall + _RUN, self.pieces.path_stop(self.ring_of[wall]) - 1)
            west, south, east, north = bounding_box(self.points, wall, self._run_stop + 1)
            self._find_in(first, west - reach, south - reach, east + reach, north + reach)
            self._passed = 0
            if len(self.walls.items) < self._near.size:
                self.walls = IntList(2 * self._near.size)
        points, near, found = self.points, self._near.items, self.walls.items
        ax, ay, bx, by = points.x[wall], points.y[wall], points.x[wall + 1], points.y[wall + 1]
        west, east = min(ax, bx) - reach, max(ax, bx) + reach
        south, north = min(ay, by) - reach, max(ay, by) + reach
        self.work.spend(self._near.size)
        while self._passed < self._near.size and near[self._passed] < first:
            self._passed += 1
        xs, ys = self._boxes.x, self._boxes.y
        count: cython.int = 0
        for index in range(self._passed, self._near.size):
            # Written and taken back, because a branch here is often mispredicted.
            is_right: cython.bint = xs[2 * index + 1] >= west
            is_left: cython.bint = xs[2 * index] <= east
            is_above: cython.bint = ys[2 * index + 1] >= south
            is_below: cython.bint = ys[2 * index] <= north
            found[count] = near[index]
            count += is_right & is_left & is_above & is_below
        self.walls.size = count
        return count

    @cython.cfunc
    def _find_in(
        self, first: cython.int, west: float, south: float, east: float, north: float
    ) -> cython.int:
        """Sets `_near` and `_boxes`."""
        points, near = self.points, self._near
        near.size = self._boxes.count = 0
        self._tree.add_near(first, points.count - 1, west, south, east, north, near)
        count: cython.int = 0
        for index in range(near.size):
            wall = near.items[index]
            if self.ring_of[wall] != NONE:
                near.items[count] = wall
                count += 1
                ax, ay = points.x[wall], points.y[wall]
                bx, by = points.x[wall + 1], points.y[wall + 1]
                self._boxes.add(min(ax, bx), min(ay, by))
                self._boxes.add(max(ax, bx), max(ay, by))
        near.size = count
        return count

    @cython.cfunc
    def find_holders(self, x: float, y: float, skipped: cython.int) -> cython.void:
        """The pieces round a point, but for one. On a wall, a point counts to the north-east."""
        pieces, rings = self.pieces, self._rings
        self._ring_index.find(x, y, x, y, rings)
        self.work.spend(rings.size)
        for index in range(rings.size):
            ring = rings.items[index]
            if self.piece_of_ring[ring] != skipped:
                first, last = pieces.path_start(ring), pieces.path_stop(ring) - 1
                self._windings[self.piece_of_ring[ring]] += self._tree.winding(first, last, x, y)
        self.holders.size = 0
        for index in range(rings.size):
            piece = self.piece_of_ring[rings.items[index]]
            if self._windings[piece] > 0:
                self.holders.push(piece)
            self._windings[piece] = 0

    @cython.cfunc
    def find_holders_of(self, piece: cython.int) -> cython.void:
        """Of its first point, which stands for it where no walls meet."""
        first = self.pieces.first_point(piece)
        self.find_holders(self.points.x[first], self.points.y[first], piece)

    @cython.cfunc
    def piece_at(self, x: float, y: float) -> cython.int:
        """The nearest, if none holds the point: rounding can move a sliver off its own."""
        self.find_holders(x, y, NONE)
        if self.holders.size > 0:
            return self.holders.items[0]
        reach: float = 16 * DBL_EPSILON * max(abs(x), abs(y)) + 1e-300
        while self._find_in(0, x - reach, y - reach, x + reach, y + reach) == 0:
            reach *= 16
        nearest = self._near.items[0]
        for index in range(1, self._near.size):
            if self.distance_to(self._near.items[index], x, y) < self.distance_to(nearest, x, y):
                nearest = self._near.items[index]
        return self.piece_of(nearest)

    @cython.cfunc
    def distance_to(self, wall: cython.int, x: float, y: float) -> float:
        points = self.points
        ax, ay = points.x[wall], points.y[wall]
        return segment_distance(ax, ay, points.x[wall + 1], points.y[wall + 1], x, y)


@cython.cfunc
def spatial_part_order(polygons: Geometry) -> Ints:
    """By their first points, so it does not depend on their order unless they share those."""
    count = polygons.part_kinds.size
    firsts = Points(count, 0)
    for part in range(count):
        poll()
        first = polygons.first_point(part)
        firsts.add(polygons.points.x[first], polygons.points.y[first])
    return spatial_order(firsts.x, firsts.y, count)
