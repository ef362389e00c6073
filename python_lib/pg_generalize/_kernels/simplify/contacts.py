"""Decides whether two links meet where the input did not.

Links may meet if their stretches do. Two links of one line may also meet within the tolerance of
a knot, a place where that line crosses itself. A track that stands still or laps a route is one
knot after another, and to match its crossings one by one would keep most of its vertices.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.segments import crossing_t, meet, overlap_from
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import Chain, vertex_at_or_after, vertex_at_or_before
from pg_generalize._kernels.simplify.knots import Knots
from pg_generalize._kernels.simplify.stretches import InputIntersections

# Counted in comparisons of two boxes or segments.
BASE_WORK = 100_000_000
WORK_PER_VERTEX = 1000
# Once one part in so many of the work is spent, tangles are no longer repaired step by step.
_PATIENCE: Final = 20
# How many vertices beyond the stretch of a link its knots may reach.
_KNOT_REACH: Final = 8


@cython.final
@cython.no_gc
@cython.cclass
class Contacts:
    borders: Borders
    is_crowded: Flags  # At the first border of each line whose links have been seen to pile up.
    _tolerance: float
    _knots: Knots | None
    _stretches: InputIntersections | None
    work: Work  # Of the whole repair.

    def __init__(self, borders: Borders, tolerance: float) -> None:
        self.borders = borders
        self.is_crowded = new_flags(borders.count)
        self._tolerance = tolerance
        self._knots = None
        self._stretches = None
        self.work = Work(
            BASE_WORK + WORK_PER_VERTEX * borders.points.count,
            "geom is too tangled to preserve its topology within the work limit",
            "Set preserve_topology to false, or simplify smaller pieces.",
        )

    @cython.cfunc
    def stretches(self) -> InputIntersections:
        if self._stretches is None:
            self._stretches = InputIntersections(self.borders, self.work)
        return self._stretches

    @cython.cfunc
    def knots(self) -> Knots:
        if self._knots is None:
            self._knots = Knots(self.stretches(), self._tolerance, self.work.limit)
        return self._knots

    @cython.cfunc
    def clash(
        self,
        chain: Chain,
        a: cython.int,
        b: cython.int,
        other: Chain,
        c: cython.int,
        d: cython.int,
    ) -> cython.bint:
        """Whether the links ab and cd meet, except at a joint, and may not."""
        ax, ay, bx, by = chain.x[a], chain.y[a], chain.x[b], chain.y[b]
        cx, cy, dx, dy = other.x[c], other.y[c], other.x[d], other.y[d]
        if not meet(ax, ay, bx, by, cx, cy, dx, dy):
            return False
        self.work.spend(1)
        if self._is_joint(chain, a, other, c) or self._is_joint(chain, a, other, d):
            if not overlap_from(ax, ay, bx, by, cx, cy, dx, dy):
                return False
        elif (
            self._is_joint(chain, b, other, c) or self._is_joint(chain, b, other, d)
        ) and not overlap_from(bx, by, ax, ay, cx, cy, dx, dy):
            return False
        first, last = vertex_at_or_before(chain.position[a]), vertex_at_or_after(chain.position[b])
        other_first = vertex_at_or_before(other.position[c])
        other_last = vertex_at_or_after(other.position[d])
        borders = self.borders
        border, other_border = borders.border_of.items[first], borders.border_of.items[other_first]
        if borders.line_first.items[border] != borders.line_first.items[other_border]:
            return not self.stretches_meet(first, last, other_first, other_last)
        if self._is_tidy(first):
            return True
        t = crossing_t(ax, ay, bx, by, cx, cy, dx, dy)
        x, y = ax + t * (bx - ax), ay + t * (by - ay)
        return not (
            self.knots().covers(border, x, y)
            or self.stretches_meet(first, last, other_first, other_last)
            or self._has_knot(first, last, x, y)
            or self._has_knot(other_first, other_last, x, y)
        )

    @cython.cfunc
    def is_hopeless(self, chain: Chain, start: cython.int, end: cython.int) -> cython.bint:
        """Whether much work is spent, and most segments under these links are crossed.

        Links that must match so many crossings end up as those segments, after many rounds.
        """
        first = vertex_at_or_before(chain.position[start])
        if self._is_tidy(first) or self.work.spent * _PATIENCE < self.work.limit:
            return False
        segments = vertex_at_or_after(chain.position[end]) - first
        last = self.borders.points.count - 1
        crossed: cython.int = 0
        for sample in range(3):
            segment = first + (2 * sample + 1) * segments // 6
            if segment < last:
                crossed += self.stretches().meet_near(segment, segment + 1, 0, last, 0, 0, INFINITY)
        return crossed > 1

    @cython.cfunc
    def stretches_meet(
        self, first: cython.int, last: cython.int, other_first: cython.int, other_last: cython.int
    ) -> cython.bint:
        if self._is_tidy(first) and self._is_tidy(other_first):
            return False
        return self.stretches().meet_near(first, last, other_first, other_last, 0, 0, INFINITY)

    @cython.cfunc
    def _has_knot(self, first: cython.int, last: cython.int, x: float, y: float) -> cython.bint:
        """Finds the small loops of a stretch at the very edge of their reach, as no grid does."""
        border = self.borders.border_of.items[first]
        first = max(first - _KNOT_REACH, self.borders.first(border))
        last = min(last + _KNOT_REACH, self.borders.last(border))
        return self.stretches().meet_near(first, last, first, last, x, y, self._tolerance)

    @cython.cfunc
    def _is_tidy(self, vertex: cython.int) -> cython.bint:
        return self.borders.is_tidy.items[self.borders.border_of.items[vertex]] != 0

    @cython.cfunc
    def _is_joint(
        self, chain: Chain, vertex: cython.int, other: Chain, other_vertex: cython.int
    ) -> cython.bint:
        if chain.x[vertex] != other.x[other_vertex] or chain.y[vertex] != other.y[other_vertex]:
            return False
        position, other_position = chain.position[vertex], other.position[other_vertex]
        return position == other_position or (
            self.borders.is_node(position) and self.borders.is_node(other_position)
        )
