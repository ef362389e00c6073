"""Simplifies each block as a building. Those that then meet are simplified again, together."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout
from pg_generalize._kernels.buildings.simplifier import simplify_guarded
from pg_generalize._kernels.geometry.arrays import new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, Geometry
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.geometry.work import Work

# After so many rounds all blocks are simplified as one geometry, which ends any chain of conflicts.
_MOST_ROUNDS: Final = 8


@cython.final
@cython.no_gc
@cython.cclass
class BlockFinisher:
    blocks: Geometry  # One for each piece, in their order.
    _pieces: Geometry
    _tolerance: float
    _clearance: float
    _barriers: Barriers | None
    _groups: Groups
    _is_stale: Flags  # For each block, whether its group has grown since it was simplified.

    def __init__(
        self,
        pieces: Geometry,
        tolerance: float,
        clearance: float,
        barriers: Barriers | None,
        work: Work,
    ) -> None:
        count = pieces.part_kinds.size
        self.blocks = self._pieces = pieces
        self._tolerance, self._clearance, self._barriers = tolerance, clearance, barriers
        self._groups, self._is_stale = Groups(count), new_flags(count)
        for block in range(count):
            self._is_stale[block] = True
        rounds = 0
        while True:
            self._simplify_stale()
            if not self._join_conflicts(PieceLayout(self.blocks, count, work)):
                break
            rounds += 1
            for block in range(count if rounds == _MOST_ROUNDS else 0):
                self._join(0, block)

    @cython.cfunc
    def _simplify_stale(self) -> cython.void:
        count = self._pieces.part_kinds.size
        members, roots = identity(count), new_ints(count)
        for block in range(count):
            poll()
            roots[block] = self._groups.find(block)
            self._is_stale[roots[block]] |= self._is_stale[block]
        sort_by_key(members, roots)
        renewed = self._pieces.blank(MULTI_POLYGON, 16)
        places = new_ints(count)  # Each block's part of `renewed`, plus 1.
        first = 0
        for stop in range(1, count + 1):
            if stop == count or roots[stop] != roots[first]:
                if self._is_stale[roots[first]]:
                    self._simplify(members[first:stop], renewed, places)
                first = stop
        old = self.blocks
        self.blocks = old.blank(MULTI_POLYGON, old.points.count)
        for block in range(count):
            if places[block] > 0:
                self.blocks.add_part_copy(renewed, places[block] - 1)
            else:
                self.blocks.add_part_copy(old, block)
        self._is_stale = new_flags(count)

    @cython.cfunc
    def _simplify(self, group: Ints, renewed: Geometry, places: Ints) -> cython.void:
        pieces = self._pieces
        size = pieces.first_point(group[0] + 1) - pieces.first_point(group[0])
        outline = pieces.blank(MULTI_POLYGON, size)
        for index in range(len(group)):
            outline.add_part_copy(pieces, group[index])
        found = simplify_guarded(outline, self._tolerance, self._clearance, self._barriers)
        for index in range(len(group)):
            renewed.add_part_copy(found, index)
            places[group[index]] = renewed.part_kinds.size

    @cython.cfunc
    def _join_conflicts(self, layout: PieceLayout) -> cython.bint:
        """Whether blocks of different groups meet, or lie in each other."""
        has_joined: cython.bint = False
        for block in range(layout.count):
            layout.find_holders_of(block)
            for index in range(layout.holders.size):
                has_joined |= self._join(block, layout.holders.items[index])
            stop = layout.pieces.first_point(block + 1)
            for wall in range(layout.pieces.first_point(block), stop):
                if layout.ring_of[wall] == NONE:
                    continue
                for index in range(layout.find_walls(stop, wall, 0)):
                    other = layout.walls.items[index]
                    if layout.walls_meet(wall, other):
                        has_joined |= self._join(block, layout.piece_of(other))
        return has_joined

    @cython.cfunc
    def _join(self, a: cython.int, b: cython.int) -> cython.bint:
        is_new = self._groups.join(a, b)
        self._is_stale[a] |= is_new
        return is_new
