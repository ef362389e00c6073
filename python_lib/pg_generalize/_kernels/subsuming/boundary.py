"""A polygon's rings, cut into sides and runs."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import spatial_order


@cython.final
@cython.cclass
class Boundary:
    """Side s goes from point s to point s + 1. New corners are appended to the same points.

    A ring starts at an anchor. One without any is stored twice over, so that a stretch never wraps.
    """

    outline: Geometry
    points: Points
    slot_count: cython.int  # The points before any new corner.
    ring_first: Ints  # Each ring's first side.
    ring_size: Ints  # Its number of sides, in one lap.
    is_touch: Flags  # By side: rings touch at its start.
    origins: IntList  # By side: the outline's point at its start.
    turns: IntList  # By side: the turn at its start. 1 is convex.
    run_first: IntList  # Run r is the sides `run_first[r]` to `run_last[r]`.
    run_last: IntList  # Less `run_first`, it is the number of corners.
    run_lap: IntList  # The number of sides of a ring that is stored twice, or else 0.
    run_ring: IntList
    _prefix_areas: Floats  # Of the fan from the run's first corner up to each point.

    def __init__(self, outline: Geometry, vertex_count: cython.int) -> None:
        """`outline` comes from `add_polygons`, and has `vertex_count` distinct points."""
        ring_count = outline.path_count()
        capacity = outline.points.count
        self.outline = outline
        self.points = Points(capacity + capacity // 2 + 16, 0)
        self.ring_first = new_ints(ring_count)
        self.ring_size = new_ints(ring_count)
        self.is_touch = new_flags(2 * capacity)
        self.origins = IntList(capacity + 8)
        self.turns = IntList(capacity + 8)
        self.run_first = IntList(8)
        self.run_last = IntList(8)
        self.run_lap = IntList(8)
        self.run_ring = IntList(8)

        touches = new_flags(capacity)
        if capacity - ring_count > vertex_count:
            _mark_touches(outline, touches)
        corners, turns = IntList(), IntList()
        order = _ring_order(outline)
        for rank in range(ring_count):
            self._add_ring(order[rank], touches, corners, turns)

        self.slot_count = self.points.count
        self._prefix_areas = new_floats(self.slot_count)
        for run in range(self.run_first.size):
            first = self.run_first.items[run]
            for side in range(first + 1, self.run_last.items[run] + self.run_lap.items[run]):
                poll()
                area = self.points.signed_area(first + 1, side, side + 1)
                self._prefix_areas[side + 1] = self._prefix_areas[side] + area

    @cython.cfunc
    def index_sides(self) -> RefittableBvh:
        """Slot s holds side s. A second lap is empty."""
        tree = RefittableBvh(self.points, self.slot_count)
        for ring in range(len(self.ring_first)):
            for slot in range(self.ring_first[ring], self.ring_first[ring] + self.ring_size[ring]):
                tree.starts[slot], tree.ends[slot] = slot, slot + 1
        tree.build()
        return tree

    @cython.cfunc
    def _add_ring(
        self, ring: cython.int, touches: Flags, corners: IntList, turns: IntList
    ) -> cython.void:
        source = self.outline.points
        start = self.outline.path_start(ring)
        end = self.outline.path_stop(ring) - 1
        corners.size = turns.size = 0
        anchor = -1
        for vertex in range(start, end):
            poll()
            turn = source.turn(vertex - 1 if vertex > start else end - 1, vertex, vertex + 1)
            if anchor < 0 and (turn < 0 or touches[vertex]):
                anchor = corners.size
            if turn != 0 or touches[vertex]:
                corners.push(vertex)
                turns.push(turn)

        count = corners.size
        first = self.points.count
        self.ring_first[ring] = first
        self.ring_size[ring] = count
        index = max(anchor, 0)
        for _ in range(count + 1 if anchor >= 0 else 2 * count + 1):
            poll()
            vertex = corners.items[index]
            side = self.points.add(source.x[vertex], source.y[vertex])
            self.origins.push(vertex)
            self.turns.push(turns.items[index])
            self.is_touch[side] = touches[vertex]
            if side > first and (turns.items[index] < 0 or touches[vertex]):
                self._add_run(ring, first, side - 1, 0)
                first = side
            index = index + 1 if index + 1 < count else 0
        if anchor < 0:
            self._add_run(ring, first, first + count, count)

    @cython.cfunc
    def _add_run(
        self, ring: cython.int, first: cython.int, last: cython.int, lap: cython.int
    ) -> cython.void:
        self.run_first.push(first)
        self.run_last.push(last)
        self.run_lap.push(lap)
        self.run_ring.push(ring)

    @cython.cfunc
    def slot(self, run: cython.int, side: cython.int) -> cython.int:
        """The same side in the first lap."""
        return side - self.run_lap.items[run] if side >= self.run_last.items[run] else side

    @cython.cfunc
    @cython.inline
    def chord_area(self, run: cython.int, first: cython.int, last: cython.int) -> float:
        """The area between the stretch from side `first` to side `last` and its chord."""
        chord = self.points.signed_area(self.run_first.items[run] + 1, first + 1, last)
        return self._prefix_areas[last] - self._prefix_areas[first + 1] - chord


@cython.cfunc
def _mark_touches(outline: Geometry, touches: Flags) -> cython.void:
    points = outline.points
    is_closing = new_flags(points.count)
    for ring in range(outline.path_count()):
        is_closing[outline.path_stop(ring) - 1] = True
    order = spatial_order(points.x, points.y, points.count)
    previous = -1
    for rank in range(points.count):
        poll()
        vertex = order[rank]
        if not is_closing[vertex]:
            if previous >= 0 and points.coincide(previous, vertex):
                touches[previous] = touches[vertex] = True
            previous = vertex


@cython.cfunc
def _ring_order(outline: Geometry) -> Ints:
    """Near rings side by side, which keeps the boxes of a `RefittableBvh` small."""
    count = outline.path_count()
    if count == 1:
        return new_ints(1)
    x, y = new_floats(count), new_floats(count)
    for ring in range(count):
        x[ring] = outline.points.x[outline.path_start(ring)]
        y[ring] = outline.points.y[outline.path_start(ring)]
    return spatial_order(x, y, count)
