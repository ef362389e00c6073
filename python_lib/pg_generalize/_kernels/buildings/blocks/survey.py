"""The first half of a pass: finds the joins, and the groups of pieces that are to be united."""

from __future__ import annotations

import cython

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.alleys import AlleyFinder
from pg_generalize._kernels.buildings.blocks.joins import Joins
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout
from pg_generalize._kernels.buildings.blocks.links import LinkFinder
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.no_gc
@cython.cclass
class JoinSurvey:
    """The fresh pieces come first in the layout, so each pair is seen once, from the earlier."""

    joins: Joins
    groups: Groups  # The pieces to unite. A cluster is never split.
    is_joined: Flags  # For each piece, whether it has a join or overlaps another.
    is_waiting: Flags  # For each piece, whether something was left to the next pass.
    is_capped: cython.bint  # Whether that was because a group would have grown too large.
    _layout: PieceLayout
    _clusters: Ints  # For each piece, the first of its cluster.
    _gap: float
    _sizes: Ints  # For the root of each group, its vertices.
    _largest: cython.int
    _attached: Groups  # The pieces that are likely to become one polygon.
    _is_touched: Flags  # For each piece, whether it meets one of another cluster.
    _alleys: AlleyFinder
    _links: LinkFinder
    _pairs: IntList  # The nearest two walls of two pieces that may need a link.
    _queue: MinHeap  # The pairs, by distance.
    _near_pieces: IntList  # Those near the current piece.
    _pair_with: Ints  # For each of those, its pair, and NONE for other pieces.
    _distance_to: Floats

    def __init__(
        self,
        layout: PieceLayout,
        clusters: Ints,
        barriers: Barriers | None,
        gap: float,
        largest: cython.int,
    ) -> None:
        count = layout.count
        self._layout, self._clusters, self._gap, self._largest = layout, clusters, gap, largest
        self.joins = Joins(layout.points)
        self.groups, self._attached, self._sizes = Groups(count), Groups(count), new_ints(count)
        self.is_joined, self.is_waiting = new_flags(count), new_flags(count)
        self._is_touched = new_flags(count)
        self._alleys = AlleyFinder(layout, self.joins, barriers, gap)
        self._links = LinkFinder(layout, self.joins, barriers, gap)
        self._pairs, self._queue, self._near_pieces = IntList(), MinHeap(), IntList()
        self._pair_with, self._distance_to = new_ints(count), new_floats(count)
        for piece in range(count):
            poll()
            self.groups.join(piece, clusters[piece])
            size = layout.pieces.first_point(piece + 1) - layout.pieces.first_point(piece)
            self._sizes[clusters[piece]] += size
            self._pair_with[piece] = NONE

    @cython.cfunc
    def run(
        self, fresh_count: cython.int, has_alleys: cython.bint, has_links: cython.bint
    ) -> cython.void:
        layout = self._layout
        for piece in range(layout.count):
            layout.find_holders_of(piece)
            for index in range(layout.holders.size):
                self._touch(piece, layout.holders.items[index])
        for piece in range(fresh_count):
            first, stop = layout.pieces.first_point(piece), layout.pieces.first_point(piece + 1)
            for wall in range(first, stop):
                if layout.ring_of[wall] != NONE:
                    layout.find_walls(wall + 1 if has_alleys else stop, wall, self._gap)
                    self._compare(piece, wall, has_alleys, has_links)
            while self._near_pieces.size > 0:
                other = self._near_pieces.pop()
                self._queue.push(self._pair_with[other], self._distance_to[other])
                self._pair_with[other] = NONE

    @cython.cfunc
    def _compare(
        self, piece: cython.int, wall: cython.int, has_alleys: cython.bint, has_links: cython.bint
    ) -> cython.void:
        layout = self._layout
        for index in range(layout.walls.size):
            other_wall = layout.walls.items[index]
            other = layout.piece_of(other_wall)
            if self._clusters[piece] != self._clusters[other] and layout.walls_meet(
                wall, other_wall
            ):
                self._touch(piece, other)
            if (
                has_alleys
                and self._alleys.find(wall, other_wall)
                and self._has_room(piece, other)
                and self._alleys.fill()
            ):
                self._join(piece, other)
            elif has_links and other != piece and not self._is_attached(piece, other):
                self._note_pair(other, wall, other_wall)

    @cython.cfunc
    def _touch(self, a: cython.int, b: cython.int) -> cython.void:
        if self._clusters[a] != self._clusters[b]:
            self._is_touched[a] = self._is_touched[b] = True
            if self._has_room(a, b):
                self._join(a, b)

    @cython.cfunc
    @cython.inline
    def _is_attached(self, a: cython.int, b: cython.int) -> cython.bint:
        return self._attached.find(a) == self._attached.find(b)

    @cython.cfunc
    def _has_room(self, a: cython.int, b: cython.int) -> cython.bint:
        """Whether their groups may become one in this pass. If not, both wait for the next."""
        first, second = self.groups.find(a), self.groups.find(b)
        if first == second or self._sizes[first] + self._sizes[second] <= self._largest:
            return True
        self.is_capped = self.is_waiting[a] = self.is_waiting[b] = True
        return False

    @cython.cfunc
    def _join(self, a: cython.int, b: cython.int) -> cython.void:
        first, second = self.groups.find(a), self.groups.find(b)
        if self.groups.join(first, second):
            self._sizes[min(first, second)] += self._sizes[max(first, second)]
        self._attached.join(a, b)
        self.is_joined[a] = self.is_joined[b] = True

    @cython.cfunc
    def _note_pair(
        self, other: cython.int, wall: cython.int, other_wall: cython.int
    ) -> cython.void:
        pair = self._pair_with[other]
        distance = self._links.measure(wall, other_wall)
        if distance >= (self._gap if pair == NONE else self._distance_to[other]):
            return
        if self._links.is_barred():
            return
        if pair == NONE:
            pair = self._pair_with[other] = self._pairs.push(wall)
            self._pairs.push(other_wall)
            self._near_pieces.push(other)
        self._pairs.items[pair], self._pairs.items[pair + 1] = wall, other_wall
        self._distance_to[other] = distance

    @cython.cfunc
    def link_nearest_first(self, retries: cython.int) -> cython.void:
        """Kruskal's algorithm. A piece that overlaps another waits for its true outline."""
        while not self._queue.is_empty():
            poll()
            pair = self._queue.pop()
            wall, other_wall = self._pairs.items[pair], self._pairs.items[pair + 1]
            a, b = self._layout.piece_of(wall), self._layout.piece_of(other_wall)
            if self._is_touched[a] or self._is_touched[b] or self._is_attached(a, b):
                continue
            if self._has_room(a, b) and self._links.link(wall, other_wall, retries):
                self._join(a, b)
