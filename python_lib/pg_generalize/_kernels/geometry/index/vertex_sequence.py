"""Finds exactly the segments of a stretch of a line whose boxes meet a box, in the line's order.

Choose it for questions about the segments `first:last` of points that do not change. Like JTS's
class of this name it does not sort, so it is built in linear time, in at most 16 bytes a segment.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing

LEAF_SEGMENTS: Final = 8
ROOT: Final = 1


@cython.final
@cython.no_gc
@cython.cclass
class VertexSequencePackedRtree:
    """Nodes 2i and 2i + 1 are the halves of node i."""

    points: Points
    span: cython.int  # The segments that the root has room for.
    touched: cython.bint  # Whether the point of the last `winding` is on the line.
    visits: cython.longlong  # To nodes, by `overlap` and `winding`.
    _stride: cython.int  # Segment i starts at this many times i: 1 for a line, 2 for loose pairs.
    _boxes: Floats  # West, south, -east, -north.

    def __init__(self, points: Points, stride: cython.int = 1) -> None:
        self.points, self._stride = points, stride
        leaves = 1
        while leaves * LEAF_SEGMENTS * stride < points.count:
            leaves *= 2
        self.span = leaves * LEAF_SEGMENTS
        boxes = self._boxes = new_floats(8 * leaves)
        for leaf in range(leaves):
            poll()
            west = south = INFINITY
            east = north = -INFINITY
            first = leaf * LEAF_SEGMENTS * stride
            for vertex in range(first, min(first + (LEAF_SEGMENTS - 1) * stride + 2, points.count)):
                west, east = min(west, points.x[vertex]), max(east, points.x[vertex])
                south, north = min(south, points.y[vertex]), max(north, points.y[vertex])
            at = 4 * (leaves + leaf)
            boxes[at], boxes[at + 1], boxes[at + 2], boxes[at + 3] = west, south, -east, -north
        for node in range(leaves - 1, 0, -1):
            for side in range(4):
                boxes[4 * node + side] = min(boxes[8 * node + side], boxes[8 * node + 4 + side])

    @cython.cfunc
    @cython.inline
    def overlap(self, node: cython.int, other: cython.int) -> cython.bint:
        self.visits += 1
        return (
            self._boxes[4 * node] <= -self._boxes[4 * other + 2]
            and self._boxes[4 * node + 1] <= -self._boxes[4 * other + 3]
            and self._boxes[4 * node + 2] <= -self._boxes[4 * other]
            and self._boxes[4 * node + 3] <= -self._boxes[4 * other + 1]
        )

    @cython.cfunc
    @cython.inline
    def is_near(self, node: cython.int, x: float, y: float, distance: float) -> cython.bint:
        at: cython.int = 4 * node
        return (
            self._boxes[at] - distance <= x <= distance - self._boxes[at + 2]
            and self._boxes[at + 1] - distance <= y <= distance - self._boxes[at + 3]
        )

    @cython.cfunc
    def add_near(
        self,
        first: cython.int,
        last: cython.int,
        west: float,
        south: float,
        east: float,
        north: float,
        found: IntList,
    ) -> cython.int:
        """Appends the segments `first:last` whose boxes meet this one. Returns the steps taken."""
        points, leaves, stride = self.points, self.span // LEAF_SEGMENTS, self._stride
        steps: cython.int = 0
        node, span = leaves + first // LEAF_SEGMENTS, cython.cast(cython.int, LEAF_SEGMENTS)
        if first == 0 and stride > 1:  # Pairs are searched whole, which is faster from the root.
            node, span = ROOT, self.span
        while first < last:
            poll()
            steps += 1
            at = 4 * node
            # One branch for a box and none for a segment, as they are hard to predict.
            gap = max(self._boxes[at] - east, self._boxes[at + 1] - north)
            if max(gap, self._boxes[at + 2] + west, self._boxes[at + 3] + south) <= 0:
                if node < leaves:
                    node, span = 2 * node, span // 2
                    continue
                steps += LEAF_SEGMENTS
                for segment in range(first, min((first | (span - 1)) + 1, last)):
                    ax, bx = points.x[stride * segment], points.x[stride * segment + 1]
                    ay, by = points.y[stride * segment], points.y[stride * segment + 1]
                    gap = max(min(ax, bx) - east, min(ay, by) - north)
                    gap = max(gap, west - max(ax, bx), south - max(ay, by))
                    found.size = found.push(segment) + cython.cast(cython.int, gap <= 0)
            # On to the largest node that starts where this one ends.
            first = (first | (span - 1)) + 1
            widening = (node + 1) & ~node
            node, span = (node + 1) // widening, span * widening
        return steps

    @cython.cfunc
    def winding(self, first: cython.int, last: cython.int, x: float, y: float) -> cython.int:
        """The sum of `ray_crossing` over a line's `first:last`. Sets `touched` if on them."""
        self.touched = False
        return self._winding(ROOT, 0, self.span, first, last, x, y)

    @cython.cfunc
    def _winding(
        self,
        node: cython.int,
        start: cython.int,
        span: cython.int,
        first: cython.int,
        last: cython.int,
        x: float,
        y: float,
    ) -> cython.int:
        first, last = max(first, start), min(last, start + span)
        at = 4 * node
        if first >= last or x > -self._boxes[at + 2]:
            return 0
        if not self._boxes[at + 1] <= y <= -self._boxes[at + 3]:
            return 0
        poll()
        self.visits += 1
        points = self.points
        if x < self._boxes[at]:
            return (1 if points.y[last] > y else 0) - (1 if points.y[first] > y else 0)
        if span > LEAF_SEGMENTS:
            half = span // 2
            return self._winding(2 * node, start, half, first, last, x, y) + self._winding(
                2 * node + 1, start + half, half, first, last, x, y
            )
        total = 0
        for vertex in range(first, last):
            ax, ay = points.x[vertex], points.y[vertex]
            bx, by = points.x[vertex + 1], points.y[vertex + 1]
            total += ray_crossing(ax, ay, bx, by, x, y)
            if is_on_segment(ax, ay, bx, by, x, y):
                self.touched = True
        return total
