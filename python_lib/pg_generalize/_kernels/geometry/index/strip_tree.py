"""Finds every segment within a distance of a segment, one at a time, and some that are farther.

Choose it for long slanted queries, or to add segments and take them back after it is built.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.sorting import spatial_order

_LEAF_SEGMENTS: Final = 6


@cython.final
@cython.cclass
class StripTree:
    """Nodes 2i and 2i + 1 are the halves of node i.

    Long slanted segments have boxes that all overlap, so a node also has a strip along its longest.
    """

    ends: Floats  # Segment i is `ends[4 * i : 4 * i + 4]`.
    _boxes: Floats  # West, south, -east, -north.
    _strips: Floats  # A unit direction, and the least and the greatest offset to the left.
    owners: IntList  # The caller's number for each segment. For one added later, its leaf.
    _next: IntList  # For each segment, another of its leaf, or NONE.
    _pending: IntList
    _heads: Ints  # For each leaf, its latest segment.
    _leaf_of: Ints
    count: cython.int
    built: cython.int  # The count at the time of `build`.
    _leaves: cython.int
    _segment: cython.int  # The next to test in the current leaf.
    _ax: float  # The query: all within `_reach` of ab.
    _ay: float
    _bx: float
    _by: float
    _reach: float
    visits: cython.longlong  # To nodes and segments, by all searches.

    def __init__(self, capacity: cython.int) -> None:
        self.ends = new_floats(4 * capacity)
        self.owners = IntList(capacity)
        self._next = IntList(capacity)
        self._pending = IntList()

    @cython.cfunc
    def add(self, ax: float, ay: float, bx: float, by: float, owner: cython.int) -> cython.int:
        poll()
        at = 4 * self.count
        if at == len(self.ends):
            self.ends = grown_floats(self.ends, 4 * (self.count + self.count // 2 + 16))
        self.ends[at], self.ends[at + 1], self.ends[at + 2], self.ends[at + 3] = ax, ay, bx, by
        self.count += 1
        self._next.push(NONE)
        return self.owners.push(owner)

    @cython.cfunc
    def build(self) -> cython.void:
        count = self.built = self.count
        x, y = new_floats(count), new_floats(count)
        for segment in range(count):
            x[segment] = 0.5 * (self.ends[4 * segment] + self.ends[4 * segment + 2])
            y[segment] = 0.5 * (self.ends[4 * segment + 1] + self.ends[4 * segment + 3])
        order = spatial_order(x, y, count)
        self._leaves = 1
        while self._leaves * _LEAF_SEGMENTS < count:
            self._leaves *= 2
        self._boxes = new_floats(8 * self._leaves)
        self._heads = new_ints(self._leaves)
        self._leaf_of = new_ints(count)
        for at in range(8 * self._leaves):
            self._boxes[at] = INFINITY
        for leaf in range(self._leaves):
            self._heads[leaf] = NONE
        self._aim_strips(order)
        for rank in range(count):
            poll()
            self._leaf_of[order[rank]] = rank // _LEAF_SEGMENTS
            self._hang(order[rank], rank // _LEAF_SEGMENTS)

    @cython.cfunc
    def _aim_strips(self, order: Ints) -> cython.void:
        strips = self._strips = new_floats(8 * self._leaves)
        longest = new_floats(2 * self._leaves)
        for node in range(2 * self._leaves):
            strips[4 * node + 2], strips[4 * node + 3] = INFINITY, -INFINITY
        for rank in range(len(order)):
            poll()
            at = 4 * order[rank]
            dx, dy = self.ends[at + 2] - self.ends[at], self.ends[at + 3] - self.ends[at + 1]
            length = sqrt(dx * dx + dy * dy)
            node = self._leaves + rank // _LEAF_SEGMENTS
            while node > 0 and length > max(longest[node], 1e-100):
                longest[node] = length
                strips[4 * node], strips[4 * node + 1] = dx / length, dy / length
                node //= 2

    @cython.cfunc
    def add_beside(
        self, neighbour: cython.int, ax: float, ay: float, bx: float, by: float
    ) -> cython.int:
        """Adds a segment to the built tree, near one that it was built with."""
        segment = self.add(ax, ay, bx, by, self._leaf_of[neighbour])
        self._hang(segment, self._leaf_of[neighbour])
        return segment

    @cython.cfunc
    def rewind(self, count: cython.int) -> cython.void:
        """Takes back the latest segments, so that `count` are left."""
        while self.count > count:
            self.count -= 1
            self._heads[self.owners.pop()] = self._next.pop()

    @cython.cfunc
    def _hang(self, segment: cython.int, leaf: cython.int) -> cython.void:
        self._next.items[segment] = self._heads[leaf]
        self._heads[leaf] = segment
        for side in range(4):
            a, b = self.ends[4 * segment + side % 2], self.ends[4 * segment + 2 + side % 2]
            bound = min(a, b) if side < 2 else -max(a, b)
            node = self._leaves + leaf
            while node > 0 and self._boxes[4 * node + side] > bound:
                self._boxes[4 * node + side] = bound
                node //= 2
        ax, ay = self.ends[4 * segment], self.ends[4 * segment + 1]
        bx, by = self.ends[4 * segment + 2], self.ends[4 * segment + 3]
        node = self._leaves + leaf
        while node > 0:
            dx, dy = self._strips[4 * node], self._strips[4 * node + 1]
            a, b = dx * ay - dy * ax, dx * by - dy * bx
            self._strips[4 * node + 2] = min(self._strips[4 * node + 2], a, b)
            self._strips[4 * node + 3] = max(self._strips[4 * node + 3], a, b)
            node //= 2

    @cython.cfunc
    @cython.inline
    def seek(self, ax: float, ay: float, bx: float, by: float, reach: float) -> cython.int:
        """Starts a search for all within `reach` of ab, which must allow for rounding."""
        self._ax, self._ay, self._bx, self._by, self._reach = ax, ay, bx, by, reach
        self._segment = NONE
        self._pending.size = 0
        return self._pending.push(1)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def shorten(self, bx: float, by: float) -> cython.void:
        """Moves the end of the search back to a point of ab."""
        self._bx, self._by = bx, by

    @cython.cfunc
    def next_found(self) -> cython.int:
        """NONE at the end of the search. Some that are farther off come too."""
        ax, ay, bx, by, reach = self._ax, self._ay, self._bx, self._by, self._reach
        west, east = min(ax, bx) - reach, max(ax, bx) + reach
        south, north = min(ay, by) - reach, max(ay, by) + reach
        dx, dy = bx - ax, by - ay
        width: float = reach * (abs(dx) + abs(dy))
        while True:
            while self._segment != NONE:
                self.visits += 1
                segment = self._segment
                self._segment = self._next.items[segment]
                cx, cy = self.ends[4 * segment], self.ends[4 * segment + 1]
                ex, ey = self.ends[4 * segment + 2], self.ends[4 * segment + 3]
                first, second = dx * (cy - ay) - dy * (cx - ax), dx * (ey - ay) - dy * (ex - ax)
                if (
                    min(first, second) <= width
                    and max(first, second) >= -width
                    and min(cx, ex) <= east
                    and max(cx, ex) >= west
                    and min(cy, ey) <= north
                    and max(cy, ey) >= south
                ):
                    return segment
            if self._pending.size == 0:
                return NONE
            poll()
            self.visits += 1
            node = self._pending.pop()
            left, bottom = self._boxes[4 * node], self._boxes[4 * node + 1]
            right, top = -self._boxes[4 * node + 2], -self._boxes[4 * node + 3]
            if left > east or bottom > north or right < west or top < south:
                continue
            low, high = dx * (bottom - ay), dx * (top - ay)
            near, far = dy * (left - ax), dy * (right - ax)
            if min(low, high) - max(near, far) > width or max(low, high) - min(near, far) < -width:
                continue
            along_x, along_y = self._strips[4 * node], self._strips[4 * node + 1]
            near, far = along_x * ay - along_y * ax, along_x * by - along_y * bx
            if (
                max(near, far) + reach < self._strips[4 * node + 2]
                or min(near, far) - reach > self._strips[4 * node + 3]
            ):
                continue
            if node < self._leaves:
                self._pending.push(2 * node)
                self._pending.push(2 * node + 1)
            else:
                self._segment = self._heads[node - self._leaves]
