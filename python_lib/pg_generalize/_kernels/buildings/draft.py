"""One cycle of walls for each ring, with its corners as they will be written."""

from __future__ import annotations

import cython

from pg_generalize._kernels.buildings.walls import Walls
from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points


@cython.final
@cython.no_gc
@cython.cclass
class Draft:
    """Wall `order[i]` runs from corner i to corner i + 1. A ring's first corner and wall are
    repeated at `stop(ring)`.
    """

    walls: Walls
    order: IntList
    corners: Points
    count: cython.int  # Of corners, without the repeated ones.
    bound: cython.int  # The fewest that its searches came upon, with faults or without.
    area: float  # What it moves.
    _ring_areas: Floats
    _ring_starts: IntList

    def __init__(self, walls: Walls, capacity: cython.int) -> None:
        self.walls = walls
        self.order = IntList(capacity)
        self.corners = Points(capacity, 0)
        self._ring_areas = new_floats(walls.ring_stop - walls.first_ring)
        self._ring_starts = IntList(len(self._ring_areas) + 1)
        self._ring_starts.push(0)

    @cython.cfunc
    def end_ring(self, area: float) -> cython.void:
        """Makes a ring of the walls that were pushed on `order` since the last."""
        self._ring_areas[self._ring_starts.size - 1] = area
        ring = self.walls.first_ring + self._ring_starts.size - 1
        first = self.start(ring)
        previous = self.order.items[self.order.size - 1]
        for corner in range(first, self.order.size):
            poll()
            x, y = self.walls.corner(ring, previous, self.order.items[corner])
            self.corners.add(x, y)
            previous = self.order.items[corner]
        self.count += self.order.size - first
        self.bound = self.count
        self.area += area
        self.corners.add_copy(self.corners, first)
        self._ring_starts.push(self.order.push(self.order.items[first]) + 1)

    @cython.cfunc
    def add_ring_copy(self, source: Draft, ring: cython.int) -> cython.void:
        for corner in range(source.start(ring), source.stop(ring)):
            self.order.push(source.order.items[corner])
        self.end_ring(source._ring_areas[ring - self.walls.first_ring])

    @cython.cfunc
    @cython.inline
    def start(self, ring: cython.int) -> cython.int:
        return self._ring_starts.items[ring - self.walls.first_ring]

    @cython.cfunc
    @cython.inline
    def stop(self, ring: cython.int) -> cython.int:
        return self._ring_starts.items[ring - self.walls.first_ring + 1] - 1

    @cython.cfunc
    @cython.inline
    def before(self, ring: cython.int, corner: cython.int) -> cython.int:
        return corner - 1 if corner > self.start(ring) else self.stop(ring) - 1

    @cython.cfunc
    @cython.inline
    def after(self, ring: cython.int, corner: cython.int) -> cython.int:
        return corner + 1 if corner + 1 < self.stop(ring) else self.start(ring)

    @cython.cfunc
    @cython.inline
    def wall_into(self, ring: cython.int, corner: cython.int) -> cython.int:
        return self.order.items[self.before(ring, corner)]

    @cython.cfunc
    @cython.inline
    def is_new(self, ring: cython.int, corner: cython.int) -> cython.bint:
        """Whether the corner is not one of the backbone's."""
        return self.walls.successors.items[self.wall_into(ring, corner)] != self.order.items[corner]

    @cython.cfunc
    def least_corner(self, ring: cython.int) -> cython.int:
        least = self.start(ring)
        for corner in range(least + 1, self.stop(ring)):
            poll()
            if self.corners.precedes(corner, least):
                least = corner
        return least

    @cython.cfunc
    def is_better(self, other: Draft) -> cython.bint:
        return self.count < other.count or (self.count == other.count and self.area < other.area)

    @cython.cfunc
    def as_backbone(self) -> Walls:
        """Its own walls alone, for a search that starts from it."""
        source = self.walls
        walls = Walls(source.footprint, source.is_own, source.first_ring, self.count)
        for ring in range(source.first_ring, source.ring_stop):
            for corner in range(self.start(ring), self.stop(ring)):
                walls.add_copy(source, self.order.items[corner])
            walls.end_backbone()
        return walls


@cython.cfunc
def draft_of_all(walls: Walls) -> Draft:
    """For walls that are a backbone alone. The area is left at 0."""
    draft = Draft(walls, walls.count + walls.ring_stop - walls.first_ring)
    for ring in range(walls.first_ring, walls.ring_stop):
        for wall in range(walls.start(ring), walls.stop(ring)):
            draft.order.push(wall)
        draft.end_ring(0)
    return draft
