"""Finds exactly the edges that meet a triangle or a segment, one at a time.

Choose this bounding volume hierarchy for edges in ring order that change in place. It searches a
long thin triangle without visiting all of its box, and skips a stretch in logarithmic time.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, hypot

from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import identity, spatial_order

_FEW: Final = 64
# The slots of a node on level 2, which always stay together.
_BLOCK: Final = 64
# Ring order is given up once a level's boxes would cover the whole box this many times.
_MOST_LAYERS: Final = 3.0


@cython.final
@cython.cclass
class RefittableBvh:
    """Slot s holds the edge from `starts[s]` to `ends[s]`, or none if it starts at NONE.

    A node on level k covers 4 ** (k + 1) slots. Beside its box it has an extent across the slant,
    the direction of the longest edges, without which each tooth of a slanted comb would be tested
    against all the others.
    """

    points: Points
    starts: Ints
    ends: Ints
    visits: cython.longlong  # The boxes and edges looked at.
    _boxes: Floats  # For each node: west, south, east, north, and its extent across the slant.
    _corners: Floats  # The x and y of the query's a, b, c and a again.
    _slot_ranges: Ints  # Each node's least and greatest slot.
    _places: Ints  # For each block of slots, its node on level 2.
    _level_starts: IntList  # Each level's first node, from the leaves up.
    _pending: IntList  # The nodes to visit, as node << 4 | level.
    _a: cython.int  # The query triangle.
    _b: cython.int
    _c: cython.int
    _skip_first: cython.int  # The slots that the query leaves out.
    _skip_last: cython.int
    _wrap_first: cython.int  # Those of them that wrap round to the start of their ring.
    _wrap_last: cython.int
    _slot: cython.int  # The next to test in the current leaf.
    _slot_end: cython.int
    _west: float  # The query's box and extent, as in `_boxes`.
    _south: float
    _east: float
    _north: float
    _low: float
    _high: float
    _across_x: float  # A normal of the slant.
    _across_y: float

    def __init__(self, points: Points, count: cython.int) -> None:
        """Its slots are empty. Fill them, then call `build`."""
        self.points, self.starts, self.ends = points, new_ints(count), new_ints(count)
        for slot in range(count):
            self.starts[slot] = NONE
        self._level_starts = IntList()
        self._level_starts.push(0)
        total = 0
        while count > 1:
            count = (count + 3) >> 2
            total += count
            self._level_starts.push(total)
        self._boxes = new_floats(6 * total)
        self._slot_ranges = new_ints(2 * total)
        self._places = identity(len(self.starts) // _BLOCK + 1)
        self._corners = new_floats(8)
        self._pending = IntList(32)

    @cython.cfunc
    def build(self) -> cython.void:
        if len(self.starts) > _FEW:
            self._find_slant()
        self._fit_all()
        if self._is_layered():
            self._sort_blocks()
            self._fit_all()

    @cython.cfunc
    def _fit_all(self) -> cython.void:
        count: cython.int = len(self.starts)
        for leaf in range((count + 3) >> 2):
            node = self._place(4 * leaf) >> 2
            self._slot_ranges[2 * node] = 4 * leaf
            self._slot_ranges[2 * node + 1] = min(4 * leaf + 3, count - 1)
        self._refit_places(0, count - 1)

    @cython.cfunc
    @cython.inline
    def _place(self, slot: cython.int) -> cython.int:
        return self._places[slot // _BLOCK] * _BLOCK + slot % _BLOCK

    @cython.cfunc
    def _is_layered(self) -> cython.bint:
        """As on a spiral, where the box of each turn holds all those inside it."""
        starts, levels = self._level_starts.items, self._level_starts.size - 1
        for level in range(3, levels):
            area = 0.0
            for box in range(starts[level], starts[level + 1]):
                area += self._area(box)
            if area > _MOST_LAYERS * self._area(starts[levels - 1]):
                return True
        return False

    @cython.cfunc
    def _area(self, box: cython.int) -> float:
        width = self._boxes[6 * box + 2] - self._boxes[6 * box]
        return width * (self._boxes[6 * box + 3] - self._boxes[6 * box + 1]) if width > 0 else 0

    @cython.cfunc
    def _sort_blocks(self) -> cython.void:
        """The last block, which is not full, stays last."""
        count: cython.int = len(self.starts) // _BLOCK
        x, y = new_floats(count), new_floats(count)
        for block in range(count):
            box = 6 * (self._level_starts.items[2] + block)
            if self._boxes[box] < INFINITY:
                x[block] = self._boxes[box] + self._boxes[box + 2]
                y[block] = self._boxes[box + 1] + self._boxes[box + 3]
        order = spatial_order(x, y, count)
        for place in range(count):
            self._places[order[place]] = place

    @cython.cfunc
    def _find_slant(self) -> cython.void:
        """Averages the squares of the edges as complex numbers, in which opposites agree."""
        points = self.points
        real = imaginary = 0.0
        for slot in range(len(self.starts)):
            if self.starts[slot] != NONE:
                start, end = self.starts[slot], self.ends[slot]
                dx, dy = points.x[end] - points.x[start], points.y[end] - points.y[start]
                real += dx * dx - dy * dy
                imaginary += 2 * dx * dy
        length = hypot(real, imaginary)
        if length > 0:
            self._across_x = -imaginary / length if real > 0 else real / length - 1
            self._across_y = real / length + 1 if real > 0 else imaginary / length

    @cython.cfunc
    @cython.exceptval(check=False)
    def _across(self, x: float, y: float, side: float) -> float:
        """A bound on a point's place across the slant: from below for -1, from above for 1."""
        x, y = self._across_x * x, self._across_y * y
        return x + y + side * (4 * DBL_EPSILON * (abs(x) + abs(y)) + 1e-300)

    @cython.cfunc
    def refit(self, first: cython.int, last: cython.int) -> cython.void:
        """To be called when the slots `first` to `last` have changed."""
        while first <= last:
            end = min(last, first | (_BLOCK - 1))
            self._refit_places(self._place(first), self._place(end))
            first = end + 1

    @cython.cfunc
    def _refit_places(self, first: cython.int, last: cython.int) -> cython.void:
        for level in range(self._level_starts.size - 1):
            first >>= 2
            last >>= 2
            for node in range(first, last + 1):
                poll()
                self._fit(level, node)

    @cython.cfunc
    def _fit(self, level: cython.int, node: cython.int) -> cython.void:
        west: float = INFINITY
        south: float = INFINITY
        east: float = -INFINITY
        north: float = -INFINITY
        low: float = INFINITY
        high: float = -INFINITY
        box = self._level_starts.items[level] + node
        if level == 0:
            points = self.points
            for slot in range(self._slot_ranges[2 * box], self._slot_ranges[2 * box + 1] + 1):
                start, end = self.starts[slot], self.ends[slot]
                if start != NONE:
                    ax, ay, bx, by = points.x[start], points.y[start], points.x[end], points.y[end]
                    west, east = min(west, ax, bx), max(east, ax, bx)
                    south, north = min(south, ay, by), max(north, ay, by)
                    low = min(low, self._across(ax, ay, -1), self._across(bx, by, -1))
                    high = max(high, self._across(ax, ay, 1), self._across(bx, by, 1))
        else:
            first = self._level_starts.items[level - 1] + 4 * node
            least, most = self._slot_ranges[2 * first], self._slot_ranges[2 * first + 1]
            for child in range(first, min(first + 4, self._level_starts.items[level])):
                least = min(least, self._slot_ranges[2 * child])
                most = max(most, self._slot_ranges[2 * child + 1])
                west = min(west, self._boxes[6 * child])
                south = min(south, self._boxes[6 * child + 1])
                east = max(east, self._boxes[6 * child + 2])
                north = max(north, self._boxes[6 * child + 3])
                low = min(low, self._boxes[6 * child + 4])
                high = max(high, self._boxes[6 * child + 5])
            self._slot_ranges[2 * box], self._slot_ranges[2 * box + 1] = least, most
        box *= 6
        self._boxes[box], self._boxes[box + 1] = west, south
        self._boxes[box + 2], self._boxes[box + 3] = east, north
        self._boxes[box + 4], self._boxes[box + 5] = low, high

    @cython.cfunc
    def begin(self, a: cython.int, b: cython.int, c: cython.int) -> cython.void:
        """Starts a search for the edges that meet a triangle, or a segment if b is c."""
        points = self.points
        if b != c and points.turn(a, b, c) < 0:
            b, c = c, b
        self._a, self._b, self._c = a, b, c
        self._corners[0] = self._corners[6] = ax = points.x[a]
        self._corners[1] = self._corners[7] = ay = points.y[a]
        bx, by, cx, cy = points.x[b], points.y[b], points.x[c], points.y[c]
        self._corners[2], self._corners[3], self._corners[4], self._corners[5] = bx, by, cx, cy
        self._west, self._east = min(ax, bx, cx), max(ax, bx, cx)
        self._south, self._north = min(ay, by, cy), max(ay, by, cy)
        self._low = min(
            self._across(ax, ay, -1), self._across(bx, by, -1), self._across(cx, cy, -1)
        )
        self._high = max(self._across(ax, ay, 1), self._across(bx, by, 1), self._across(cx, cy, 1))
        self._skip_last = self._wrap_last = -1
        self._slot = self._slot_end = self._pending.size = 0
        self._pending.push(self._level_starts.size - 2)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def skip(
        self, first: cython.int, last: cython.int, ring_first: cython.int, lap: cython.int
    ) -> cython.void:
        """Leaves `first` to `last` out of the search just begun. `lap` is a ring's size, or 0."""
        self._skip_first, self._skip_last = first, last
        if lap > 0:
            self._wrap_first, self._wrap_last = max(first - lap, ring_first), last - lap

    @cython.cfunc
    @cython.exceptval(check=False)
    def _is_skipped(self, first: cython.int, last: cython.int) -> cython.bint:
        return (self._skip_first <= first and last <= self._skip_last) or (
            self._wrap_first <= first and last <= self._wrap_last
        )

    @cython.cfunc
    def _may_meet(self, box: cython.int) -> cython.bint:
        west, south = self._boxes[6 * box], self._boxes[6 * box + 1]
        east, north = self._boxes[6 * box + 2], self._boxes[6 * box + 3]
        if west > self._east or east < self._west or south > self._north or north < self._south:
            return False
        if self._boxes[6 * box + 4] > self._high or self._boxes[6 * box + 5] < self._low:
            return False
        if west <= self._corners[0] <= east and south <= self._corners[1] <= north:
            return True
        for corner in range(0, 6, 2):
            x, y = self._corners[corner], self._corners[corner + 1]
            dx, dy = self._corners[corner + 2] - x, self._corners[corner + 3] - y
            left = dx * ((north if dx > 0 else south) - y)
            right = dy * ((west if dy > 0 else east) - x)
            if right - left > 4 * DBL_EPSILON * (abs(left) + abs(right)) + 1e-300:
                return False
        return True

    @cython.cfunc
    def next_hit(self) -> cython.int:
        """The slot of another edge that the search meets, decided exactly, or NONE."""
        while True:
            while self._slot < self._slot_end:
                slot = self._slot
                self._slot += 1
                if self.starts[slot] == NONE or self._is_skipped(slot, slot):
                    continue
                self.visits += 2
                if self.points.meets_triangle(
                    self.starts[slot], self.ends[slot], self._a, self._b, self._c
                ):
                    return slot
            if self._pending.size == 0:
                return NONE
            poll()
            self.visits += 4
            self._pending.size -= 1
            entry = self._pending.items[self._pending.size]
            level, first = entry & 15, 4 * (entry >> 4)
            if level == 0:
                self._slot = self._slot_ranges[2 * (entry >> 4)]
                self._slot_end = self._slot_ranges[2 * (entry >> 4) + 1] + 1
                continue
            offset = self._level_starts.items[level - 1]
            for child in range(first, min(first + 4, self._level_starts.items[level] - offset)):
                box = offset + child
                if self._may_meet(box) and not self._is_skipped(
                    self._slot_ranges[2 * box], self._slot_ranges[2 * box + 1]
                ):
                    self._pending.push((child << 4) | (level - 1))
