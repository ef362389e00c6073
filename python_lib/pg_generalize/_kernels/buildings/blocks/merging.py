"""Unites pieces with their joins, in passes, until none overlap or are closer than the gap."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import ilogb, ldexp

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout, spatial_part_order
from pg_generalize._kernels.buildings.blocks.overlay import JoinOverlay, copy_closed
from pg_generalize._kernels.buildings.blocks.survey import JoinSurvey
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, Geometry
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.geometry.work import Work

# The vertices of one union in the first pass. It is not a C constant, so that tests can lower it.
LARGEST_UNION = 10_000
_UNION_GROWTH: Final = 8
_UNLIMITED: Final = 100_000_000
# The first gap is at most so many mean walls long, and each later one so many times wider.
_FIRST_GAP: Final = 3
_GAP_GROWTH: Final = 3
# Each pass fills the alleys that the last one's mouths have made. Later ones only unite and link.
_ALLEY_PASSES: Final = 8
_STEPS_PER_PASS: Final = 10_000


@cython.final
@cython.no_gc
@cython.cclass
class PieceMerger:
    pieces: Geometry
    _clusters: IntList  # For each piece, the first of its cluster.
    _is_fresh: IntList  # For each piece.
    _barriers: Barriers | None
    _work: Work
    _largest: cython.int
    _passes: cython.int  # At the full gap, and with no group left waiting.

    def __init__(
        self, polygons: Geometry, gap: float, barriers: Barriers | None, work: Work
    ) -> None:
        self._barriers, self._work, self._largest = barriers, work, LARGEST_UNION
        self._start_over(polygons)
        for part in range(polygons.part_kinds.size):
            copy_closed(polygons, part, self.pieces, gap, barriers, work)
            self._end_cluster(True)

    @cython.cfunc
    def merge(self, gap: float) -> cython.void:
        step = _FIRST_GAP * _mean_wall(self.pieces)
        while 0 < step < gap:
            self._pass(step, gap, True, False)
            for piece in range(self._is_fresh.size):
                self._is_fresh.items[piece] = True
            step *= _GAP_GROWTH
        while self._fresh_count() > 0:
            self._passes += self._pass(gap, gap, gap > 0 and self._passes < _ALLEY_PASSES, gap > 0)

    @cython.cfunc
    def _start_over(self, like: Geometry) -> cython.void:
        self.pieces = like.blank(MULTI_POLYGON, like.points.count)
        self._clusters = IntList(like.part_kinds.size)
        self._is_fresh = IntList(like.part_kinds.size)

    @cython.cfunc
    def _end_cluster(self, is_fresh: cython.bint) -> cython.void:
        first = self._clusters.size
        for _ in range(first, self.pieces.part_kinds.size):
            self._clusters.push(first)
            self._is_fresh.push(is_fresh)

    @cython.cfunc
    def _fresh_count(self) -> cython.int:
        count = 0
        for piece in range(self._is_fresh.size):
            count += self._is_fresh.items[piece]
        return count

    @cython.cfunc
    def _sort(self) -> Ints:
        """Puts the fresh pieces first, in spatial order. Returns the clusters in that order."""
        source = self.pieces
        order = spatial_part_order(source)
        self.pieces = source.blank(MULTI_POLYGON, source.points.count)
        clusters, first_of = new_ints(len(order)), new_ints(len(order))
        for is_fresh in range(1, -1, -1):
            for rank in range(len(order)):
                if self._is_fresh.items[order[rank]] == is_fresh:
                    piece, cluster = self.pieces.part_kinds.size, self._clusters.items[order[rank]]
                    if first_of[cluster] == 0:
                        first_of[cluster] = piece + 1
                    clusters[piece] = first_of[cluster] - 1
                    self.pieces.add_part_copy(source, order[rank])
        return clusters

    @cython.cfunc
    def _pass(
        self, reach: float, gap: float, has_alleys: cython.bint, has_links: cython.bint
    ) -> cython.bint:
        """Joins within `reach`, and closes yards within `gap`. False if some had to wait."""
        if self.pieces.points.count == 0:
            return True
        self._work.spend(_STEPS_PER_PASS + self.pieces.points.count)
        clusters = self._sort()
        fresh_count = self._fresh_count()
        layout = PieceLayout(self.pieces, fresh_count, self._work)
        survey = JoinSurvey(layout, clusters, self._barriers, reach, self._largest)
        survey.run(fresh_count, has_alleys, has_links)
        survey.link_nearest_first(max(self._passes - _ALLEY_PASSES, 0))
        self._unite(layout, survey, gap)
        if survey.is_capped:
            self._largest = min(_UNION_GROWTH * self._largest, _UNLIMITED)
        return not survey.is_capped

    @cython.cfunc
    def _unite(self, layout: PieceLayout, survey: JoinSurvey, gap: float) -> cython.void:
        """Sorts the pieces, and the links after them, by their groups."""
        count, link_walls = layout.count, survey.joins.link_walls
        items, roots = identity(count + link_walls.size), new_ints(count + link_walls.size)
        is_joined, is_fresh = new_flags(count), new_flags(count)
        for item in range(len(items)):
            poll()
            piece = item if item < count else layout.piece_of(link_walls.items[item - count])
            root = roots[item] = survey.groups.find(piece)
            is_joined[root] |= survey.is_joined[piece]
            is_fresh[root] |= survey.is_joined[piece] | survey.is_waiting[piece]
        sort_by_key(items, roots)
        overlay = JoinOverlay(layout.pieces, survey.joins, self._barriers, gap, self._work)
        self._start_over(layout.pieces)
        for rank in range(len(items)):
            item, root = items[rank], roots[rank]
            if not is_joined[root]:
                self.pieces.add_part_copy(layout.pieces, item)
            elif item < count:
                overlay.add_piece(item)
            else:
                overlay.add_link(item - count)
            if rank + 1 == len(items) or roots[rank + 1] != root:
                if is_joined[root]:
                    overlay.unite(self.pieces)
                self._end_cluster(is_fresh[root])


@cython.cfunc
def _mean_wall(pieces: Geometry) -> float:
    """Rounded down to a power of two, so that the order of the sum hardly ever matters."""
    total = 0.0
    for ring in range(pieces.path_count()):
        for wall in range(pieces.path_start(ring), pieces.path_stop(ring) - 1):
            poll()
            total += pieces.points.distance(wall, wall + 1)
    if total == 0:
        return 0
    return ldexp(1.0, ilogb(total / (pieces.points.count - pieces.path_count())))
