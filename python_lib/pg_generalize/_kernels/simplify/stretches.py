"""Finds out where the input meets itself. Only on demand: a scribble has too many crossings."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.index.vertex_sequence import (
    LEAF_SEGMENTS,
    ROOT,
    VertexSequencePackedRtree,
)
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.segments import crossing_t, meet, overlap_from
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.borders import Borders

# A question gets this many visits to the tree, and a few more for each vertex.
_VISITS: Final = 4096


@cython.final
@cython.cclass
class InputIntersections:
    borders: Borders
    tree: VertexSequencePackedRtree
    _work: Work
    _is_clear: Flags  # For each box of the tree: nothing in it meets anything.
    _has_marked: cython.bint  # `_is_clear` is filled once enough has been asked to pay for it.
    _last_visit: cython.longlong  # The current question gives up when `tree.visits` passes this.
    _first: cython.int  # The two runs of the current question.
    _last: cython.int
    _other_first: cython.int
    _other_last: cython.int
    meeting_x: float  # Set by `segments_meet`.
    meeting_y: float
    _x: float  # The disc of the current question.
    _y: float
    _radius: float

    def __init__(self, borders: Borders, work: Work) -> None:
        self.borders, self._work = borders, work
        self.tree = VertexSequencePackedRtree(borders.points)
        self._is_clear = new_flags(2 * self.tree.span // LEAF_SEGMENTS)

    @cython.cfunc
    def meet_near(
        self,
        first: cython.int,
        last: cython.int,
        other_first: cython.int,
        other_last: cython.int,
        x: float,
        y: float,
        radius: float,
    ) -> cython.bint:
        """Whether two runs of vertices meet in a disc, except at a joint. False if hard to tell.

        That errs on the safe side: the links are refined, and the runs get shorter.
        """
        if not self._has_marked and self.tree.visits > 4 * self.borders.points.count:
            self._mark_clear_boxes()
        self._x, self._y, self._radius = x, y, radius
        return self._runs_meet(first, last, other_first, other_last, _VISITS + 4 * (last - first))

    @cython.cfunc
    def _mark_clear_boxes(self) -> cython.void:
        self._has_marked = True
        self._radius = INFINITY
        leaves = self.tree.span // LEAF_SEGMENTS
        last = self.borders.points.count - 1
        for leaf in range(leaves):
            first = leaf * LEAF_SEGMENTS
            self._is_clear[leaves + leaf] = (
                not self._runs_meet(first, min(first + LEAF_SEGMENTS, last), 0, last, _VISITS)
                and self.tree.visits <= self._last_visit
            )
        for node in range(leaves - 1, 0, -1):
            self._is_clear[node] = self._is_clear[2 * node] and self._is_clear[2 * node + 1]

    @cython.cfunc
    def _runs_meet(
        self,
        first: cython.int,
        last: cython.int,
        other_first: cython.int,
        other_last: cython.int,
        visits: cython.int,
    ) -> cython.bint:
        self._first, self._last = first, last
        self._other_first, self._other_last = other_first, other_last
        before = self.tree.visits
        self._last_visit = before + visits
        meets: cython.bint = self._nodes_meet(ROOT, 0, self.tree.span, ROOT, 0, self.tree.span)
        self._work.add(self.tree.visits - before)
        return meets

    @cython.cfunc
    def _nodes_meet(
        self,
        node: cython.int,
        start: cython.int,
        span: cython.int,
        other: cython.int,
        other_start: cython.int,
        other_span: cython.int,
    ) -> cython.bint:
        first, last = max(start, self._first), min(start + span, self._last)
        other_first = max(other_start, self._other_first)
        other_last = min(other_start + other_span, self._other_last)
        if first >= last or other_first >= other_last:
            return False
        if self._is_clear[node] or self._is_clear[other]:
            return False
        poll()
        tree = self.tree
        if tree.visits > self._last_visit or not tree.overlap(node, other):
            return False
        if not tree.is_near(node, self._x, self._y, self._radius):
            return False
        # A short run is split first, since its small boxes rule out the most.
        if span > LEAF_SEGMENTS and (span >= other_span or last - first <= LEAF_SEGMENTS):
            half = span // 2
            return self._nodes_meet(
                2 * node, start, half, other, other_start, other_span
            ) or self._nodes_meet(2 * node + 1, start + half, half, other, other_start, other_span)
        if other_span > LEAF_SEGMENTS:
            half = other_span // 2
            return self._nodes_meet(
                node, start, span, 2 * other, other_start, half
            ) or self._nodes_meet(node, start, span, 2 * other + 1, other_start + half, half)
        for segment in range(first, last):
            tree.visits += 4
            for other_segment in range(other_first, other_last):
                if segment != other_segment and self.segments_meet(
                    segment, other_segment, self._x, self._y, self._radius
                ):
                    return True
        return False

    @cython.cfunc
    def segments_meet(
        self, segment: cython.int, other: cython.int, x: float, y: float, radius: float
    ) -> cython.bint:
        """Whether they meet in a disc, except at a joint. If so, sets where."""
        borders, points = self.borders, self.borders.points
        ax, ay = points.x[segment], points.y[segment]
        bx, by = points.x[segment + 1], points.y[segment + 1]
        cx, cy, dx, dy = points.x[other], points.y[other], points.x[other + 1], points.y[other + 1]
        if not meet(ax, ay, bx, by, cx, cy, dx, dy):
            return False
        if (
            borders.border_of.items[segment] != borders.border_of.items[segment + 1]
            or borders.border_of.items[other] != borders.border_of.items[other + 1]
        ):
            return False  # The step from one border to the next is no segment.
        t = crossing_t(ax, ay, bx, by, cx, cy, dx, dy)
        aside_x, aside_y = ax - x + t * (bx - ax), ay - y + t * (by - ay)
        if aside_x * aside_x + aside_y * aside_y > radius * radius:
            return False
        self.meeting_x, self.meeting_y = ax + t * (bx - ax), ay + t * (by - ay)
        for end in range(segment, segment + 2):
            for other_end in range(other, other + 2):
                if end == other_end or (
                    points.coincide(end, other_end)
                    and borders.is_node(end)
                    and borders.is_node(other_end)
                ):
                    if end == segment:
                        return overlap_from(ax, ay, bx, by, cx, cy, dx, dy)
                    return overlap_from(bx, by, ax, ay, cx, cy, dx, dy)
        return True
