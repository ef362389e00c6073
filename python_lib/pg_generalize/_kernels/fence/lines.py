"""The lines on which a fence's edges may lie."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.ring import indexed_ring
from pg_generalize._kernels.fence.scale import FenceScale, place
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import crossing_t
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, length, scaled, unit

_BRIDGE_STEPS: Final = 4


@cython.final
@cython.no_gc
@cython.cclass
class TangentLines:
    """Vertices of the core are counted on past its end, so that a stretch never wraps."""

    core: Points  # Followed by two points for queries.
    size: cython.int  # The vertices of the core.
    edges: RefittableBvh  # Of the core.
    anchors: IntList
    places: Points  # For each line, a point beside its anchor, a margin outside the core.
    ways: Points  # Its unit direction.
    reaches: Points  # Back as x, and ahead as y.
    _margin: float

    def __init__(self, core: Points, scale: FenceScale) -> None:
        self.size, self._margin = core.count, scale.margin
        self.core = Points(core.count + 2, 0)
        for vertex in range(core.count):
            self.core.add_copy(core, vertex)
        self.edges = indexed_ring(self.core)
        self.core.add(0, 0)
        self.core.add(0, 0)
        self.anchors = IntList()
        self.places, self.ways, self.reaches = Points(0, 0), Points(0, 0), Points(0, 0)

    @cython.cfunc
    def clear(self) -> cython.void:
        self.anchors.size = self.places.count = self.ways.count = self.reaches.count = 0

    @cython.cfunc
    def vertex(self, number: cython.int) -> Vector:
        return place(self.core, number % self.size)

    @cython.cfunc
    def nearest(
        self, first: cython.int, last: cython.int, start: Vector, end: Vector
    ) -> cython.int:
        """The vertex from `first` to `last` that is nearest to a segment."""
        best, least = first, INFINITY
        way: Vector = end - start
        for number in range(first, last + 1):
            poll()
            offset: Vector = self.vertex(number) - start
            gap = squared_gap(offset.real, offset.imag, way.real, way.imag)
            if gap < least:
                best, least = number, gap
        return best

    @cython.cfunc
    def add(self, anchor: cython.int, through: Vector, way: Vector, reach: float) -> cython.bint:
        """False if `way` is too short to have a direction. An infinite reach is taken on trust."""
        if not length(way) > 1e-150:
            return False
        way = unit(way)
        through -= scaled(left(way), self._margin)
        self.anchors.push(anchor)
        self.places.add(through.real, through.imag)
        self.ways.add(way.real, way.imag)
        if reach == INFINITY:
            self.reaches.add(reach, reach)
        else:
            back = self._free_part(through, through - scaled(way, reach))
            ahead = self._free_part(through, through + scaled(way, reach))
            self.reaches.add(reach * back, reach * ahead)
        return True

    @cython.cfunc
    def seek(self, start: Vector, end: Vector) -> cython.void:
        """Starts a search of `edges` for those that meet a segment."""
        core, size = self.core, self.size
        core.x[size], core.y[size] = start.real, start.imag
        core.x[size + 1], core.y[size + 1] = end.real, end.imag
        self.edges.begin(size, size + 1, size + 1)

    @cython.cfunc
    def _free_part(self, start: Vector, end: Vector) -> float:
        """How much of a segment lies before the core."""
        self.seek(start, end)
        free: float = 1.0
        sought: float = 1.0
        slot = self.edges.next_hit()
        while slot != NONE:
            c, d = self.vertex(slot), self.vertex(slot + 1)
            t = crossing_t(
                start.real, start.imag, end.real, end.imag, c.real, c.imag, d.real, d.imag
            )
            free = min(free, t)
            if 0 < free < sought / 2:  # Or it would meet every tooth of a comb.
                sought = free
                self.seek(start, start + scaled(end - start, free))
            slot = self.edges.next_hit()
        return free

    @cython.cfunc
    def add_support(
        self,
        first: cython.int,
        last: cython.int,
        start: Vector,
        end: Vector,
        way: Vector,
        is_bridge: cython.bint,
        reach: float,
    ) -> cython.void:
        """A line that has on its left the vertices `first` to `last` between `start` and `end`.

        It runs along `way`. A bridge is then turned until it touches a vertex in each half.
        """
        chord: Vector = end - start
        span = dot(chord, chord)
        early = late = NONE
        anchor = NONE
        for step in range(_BRIDGE_STEPS):
            poll()
            old_early, old_late = early, late
            early_depth: float = INFINITY
            late_depth: float = INFINITY
            index = first % self.size
            for number in range(first, last + 1):
                offset: Vector = place(self.core, index) - start
                index = index + 1 if index + 1 < self.size else 0
                along, depth = dot(offset, chord), cross(way, offset)
                if 2 * along < span:
                    if depth < early_depth and along >= 0:
                        early, early_depth = number, depth
                elif depth < late_depth and along <= span:
                    late, late_depth = number, depth
            anchor = early if early_depth < late_depth else late
            is_stable: cython.bint = early == old_early and late == old_late
            if not is_bridge or is_stable or min(early, late) == NONE or step == _BRIDGE_STEPS - 1:
                break
            way = self.vertex(late) - self.vertex(early)
        if anchor != NONE:
            self.add(anchor, self.vertex(anchor), way, reach)

    @cython.cfunc
    def order(self) -> Ints:
        """The lines by their anchors, and at one anchor as they turn left."""
        count = self.anchors.size
        order, keys = identity(count), new_ints(count)
        for line in range(count):
            anchor = self.anchors.items[line]
            incoming = unit(self.vertex(anchor) - self.vertex(anchor + self.size - 1))
            turn = 1 - dot(incoming, place(self.ways, line))
            keys[line] = cython.cast(cython.int, 1e9 * turn) if 0 < turn < 2.1 else 0
        sort_by_key(order, keys)
        for rank in range(count):
            keys[rank] = self.anchors.items[order[rank]]
        sort_by_key(order, keys)
        return order
