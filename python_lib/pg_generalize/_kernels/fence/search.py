"""Lowers the cost of a fence, window by window, over lines that a fixed seed draws."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.lines import TangentLines
from pg_generalize._kernels.fence.program import ChainProgram
from pg_generalize._kernels.fence.ring import indexed_ring, is_clear
from pg_generalize._kernels.fence.scale import FenceScale, add_moved, place, ring_area
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, left, length, nearest_t_on, scaled, unit

_WINDOW: Final = 26
# The lines drawn for each edge: near it, and along chords of the core.
_TILTS: Final = 6
_CHORDS: Final = 12
_LONGEST_SKIP: Final = 4 * (1 + _TILTS + _CHORDS)
_RETRIES: Final = 4
# The steps in the index that a sweep may take for each edge. Coasts need fewer.
_EDGE_VISITS: Final[cython.longlong] = 20_000
# With fewer corners, blunting one takes more than a little area.
_FEWEST_TO_BLUNT: Final = 6
_MULTIPLIER: Final[cython.ulonglong] = 6364136223846793005


@cython.final
@cython.no_gc
@cython.cclass
class FenceSearch:
    """Edge i starts at corner i. Corners, like the core's vertices, are counted on past the end."""

    lines: TangentLines
    program: ChainProgram
    _core: Points
    _scale: FenceScale
    _shell: VertexSequencePackedRtree  # The core, closed, to tell what is inside.
    _inside: Vector  # A point inside the core.
    _has_inside: cython.bint
    _fence: Points
    _edges: RefittableBvh
    _anchors: Ints  # For each edge of the fence.
    _state: cython.ulonglong

    def __init__(self, core: Points, scale: FenceScale) -> None:
        self._core, self._scale = core, scale
        self.lines = TangentLines(core, scale)
        self.program = ChainProgram(self.lines, scale)
        closed = Points(core.count + 1, 0)
        for vertex in range(core.count + 1):
            closed.add_copy(core, vertex % core.count)
        self._shell = VertexSequencePackedRtree(closed)
        self._state = 1
        self._has_inside = False
        for vertex in range(core.count):
            ear = self.lines.vertex(vertex) + self.lines.vertex(vertex + 2)
            self._inside = scaled(ear + self.lines.vertex(vertex + 1), 1.0 / 3)
            if self._is_inside(self._inside):
                self._has_inside = True
                break

    @cython.cfunc
    def _is_inside(self, point: Vector) -> cython.bint:
        winding = self._shell.winding(0, self._core.count, point.real, point.imag)
        return winding != 0 and not self._shell.touched

    @cython.cfunc
    def improved(self, fence: Points, sources: IntList, sweeps: cython.int) -> Points:
        """Edge i of `fence` stands for the core from vertex `sources[i]` to the next source."""
        count, size = fence.count, self._core.count
        self._fence, self._edges, self._anchors = fence, indexed_ring(fence), new_ints(count)
        for edge in range(count):
            first = sources.items[edge]
            last = first + (sources.items[(edge + 1) % count] - first + size) % size
            anchor = self.lines.nearest(first, last, self._corner(edge), self._corner(edge + 1))
            self._anchors[edge] = anchor % size
        added = ring_area(fence) - ring_area(self._core)
        self.program.spike_price = max(added, 0.0) / count if count >= _FEWEST_TO_BLUNT else 0.0
        start = 0
        most_visits = self.lines.edges.visits + sweeps * (_EDGE_VISITS * count + 100 * size)
        for _ in range(sweeps if self._has_inside else 0):
            done = 0
            while done < count and self.lines.edges.visits < most_visits:
                window: cython.int = min(count, _WINDOW - self._draw(_WINDOW // 3))
                self._improve_window(start, window)
                step: cython.int = window - 2 if count > _WINDOW else 1 + self._draw(count - 1)
                start = (start + step) % count
                done += window - 2
        return self._with_extras()

    @cython.cfunc
    def _with_extras(self) -> Points:
        """Each corner takes Z and M from the nearest vertex of its stretch."""
        count, size = self._fence.count, self._core.count
        result = Points(count, self._core.extra_count)
        for edge in range(count):
            first = self._anchors[(edge + count - 1) % count]
            last = first + (self._anchors[edge] - first + size) % size
            corner = self._corner(edge)
            add_moved(
                result, self._core, self.lines.nearest(first, last, corner, corner) % size, corner
            )
        return result

    @cython.cfunc
    def _corner(self, number: cython.int) -> Vector:
        return place(self._fence, number % self._fence.count)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _random(self) -> float:
        """From 0 to below 1, by a linear congruential generator."""
        self._state = self._state * _MULTIPLIER + 1
        return cython.cast(cython.double, self._state >> 40) / 16777216.0

    @cython.cfunc
    @cython.exceptval(check=False)
    def _draw(self, count: cython.int) -> cython.int:
        return cython.cast(cython.int, self._random() * count)

    @cython.cfunc
    def _improve_window(self, start: cython.int, window: cython.int) -> cython.void:
        if not self._draw_lines(start, window):
            return
        lines = self.lines
        order = lines.order()
        sequence = IntList(len(order))
        sequence.push(0)
        for rank in range(len(order)):
            if order[rank] != 0 and order[rank] != window - 1:
                sequence.push(order[rank])
        sequence.push(window - 1)
        for _ in range(_RETRIES):
            if self.program.solve(sequence.view(), window - 1, _LONGEST_SKIP) == INFINITY:
                return
            fault = self._try_chain(start, window)
            if fault == NONE:
                return
            # No corner is within a negative reach, so that line is not chosen again.
            lines.reaches.x[self.program.chain.items[max(1, min(fault, window - 2))]] = -1

    @cython.cfunc
    def _draw_lines(self, start: cython.int, window: cython.int) -> cython.bint:
        """The window's own edges come first."""
        lines, count, size = self.lines, self._fence.count, self._core.count
        lines.clear()
        splits = IntList(window + 1)  # Where the stretch of each edge begins.
        anchor = self._anchors[start]
        for edge in range(start, start + window):
            before = anchor
            anchor += (self._anchors[edge % count] - anchor % size + size) % size
            a, b = self._corner(edge), self._corner(edge + 1)
            splits.push(lines.nearest(before, anchor, a, a))
            t: float = max(0.01, min(nearest_t_on(a, b, lines.vertex(anchor)), 0.99))
            if not lines.add(anchor, a + scaled(b - a, t), b - a, self._reach(edge)):
                return False
        splits.push(anchor)
        for rank in range(window):
            reach = self._reach(start + rank)
            is_free: cython.bint = 0 < rank < window - 1
            for _ in range(_TILTS if is_free else 0):
                self._add_tilt(start + rank, splits.items[rank], splits.items[rank + 1], reach)
            for _ in range(_CHORDS if is_free else _CHORDS // 3):
                self._add_chord(splits, rank, reach)
        return True

    @cython.cfunc
    def _reach(self, edge: cython.int) -> float:
        a, b = self._corner(edge + self._fence.count - 1), self._corner(edge)
        c, d = self._corner(edge + 1), self._corner(edge + 2)
        return length(b - a) + 1.5 * length(c - b) + length(d - c)

    @cython.cfunc
    def _add_tilt(
        self, edge: cython.int, first: cython.int, last: cython.int, reach: float
    ) -> cython.void:
        a = self._corner(edge)
        way: Vector = self._corner(edge + 1) - a
        start: Vector = a + scaled(way, 0.5 * self._random() - 0.2)
        end: Vector = a + scaled(way, 1.2 - 0.5 * self._random())
        tilt = (self._random() - 0.5) * self._random() * self._random()
        way += scaled(left(way), 2 * tilt * self._random())
        if self._draw(16) == 0:  # At the limits of longitude and latitude, only these may fit.
            way = vector(way.real, 0) if abs(way.real) > abs(way.imag) else vector(0, way.imag)
        self.lines.add_support(first, last, start, end, way, self._draw(4) == 0, reach)

    @cython.cfunc
    def _add_chord(self, splits: IntList, rank: cython.int, reach: float) -> cython.void:
        middle = rank + self._random()
        half = 0.05 + 1.2 * self._random() * self._random()
        first = _vertex_at(splits, middle - half)
        last: cython.int = min(_vertex_at(splits, middle + half) + 1, splits.items[splits.size - 1])
        if first < last:
            start, end = self.lines.vertex(first), self.lines.vertex(last)
            self.lines.add_support(first, last, start, end, end - start, self._draw(2) == 0, reach)

    @cython.cfunc
    def _try_chain(self, start: cython.int, window: cython.int) -> cython.int:
        """Takes the chain found if it is cheaper. Returns an edge that rules it out, or NONE."""
        old, new = Points(window + 1, 0), Points(window + 1, 0)
        for rank in range(window + 1):
            corner = self._corner(start + rank)
            old.add(corner.real, corner.imag)
            if 0 < rank < window:
                corner = self.program.corner(rank - 1)
            new.add(corner.real, corner.imag)
        if not self._cost(new) < self._cost(old):
            return NONE
        shortest = self._scale.width / 4
        for rank in range(window):
            shortest = min(shortest, old.distance(rank, rank + 1) / 2)
        for rank in range(window):
            if new.distance(rank, rank + 1) < shortest or self._cuts_core(new, rank):
                return rank
        if self._is_inside(place(new, 1)) or self._winding(new) != self._winding(old):
            return 1
        self._set_corners(start, new)
        count = self._fence.count
        for rank in range(window):
            edge = (start + rank) % count
            if not is_clear(self._edges, edge, (edge + 1) % count, edge, edge):
                self._set_corners(start, old)
                return rank
        for rank in range(window):
            anchor = self.lines.anchors.items[self.program.chain.items[rank]]
            self._anchors[(start + rank) % count] = anchor % self._core.count
        return NONE

    @cython.cfunc
    def _cost(self, chain: Points) -> float:
        origin = place(chain, 0)
        cost = 0.0
        for rank in range(1, chain.count):
            a, b = place(chain, rank - 1), place(chain, rank)
            cost += cross(a - origin, b - origin) / 2 + self._scale.length_price * length(b - a)
            if rank > 1:
                cost += self.program.spike_cost(unit(a - place(chain, rank - 2)), unit(b - a))
        return cost

    @cython.cfunc
    def _cuts_core(self, chain: Points, rank: cython.int) -> cython.bint:
        """The core may touch an edge from its left, and the chain's fixed ends in any way."""
        lines, core, size = self.lines, self.lines.core, self.lines.size
        lines.seek(place(chain, rank), place(chain, rank + 1))
        fixed = place(chain, 0 if rank == 0 else chain.count - 1)
        has_fixed: cython.bint = rank == 0 or rank == chain.count - 2
        while True:
            slot = lines.edges.next_hit()
            if slot == NONE:
                return False
            end = lines.edges.ends[slot]
            first, second = core.turn(size, size + 1, slot), core.turn(size, size + 1, end)
            if first == 0 and second == 0:
                if core.precedes(slot, end) != core.precedes(size, size + 1):
                    return True
            elif min(first, second) < 0:
                a, b = place(core, slot), place(core, end)
                if not (
                    has_fixed
                    and is_on_segment(a.real, a.imag, b.real, b.imag, fixed.real, fixed.imag)
                ):
                    return True

    @cython.cfunc
    def _winding(self, chain: Points) -> cython.int:
        """Two chains with the same ends agree on this if they pass the core on the same side."""
        x, y = self._inside.real, self._inside.imag
        total = 0
        for end in range(1, chain.count):
            total += ray_crossing(
                chain.x[end - 1], chain.y[end - 1], chain.x[end], chain.y[end], x, y
            )
        return total

    @cython.cfunc
    def _set_corners(self, start: cython.int, chain: Points) -> cython.void:
        fence = self._fence
        for rank in range(chain.count):
            corner = (start + rank) % fence.count
            fence.x[corner], fence.y[corner] = chain.x[rank], chain.y[rank]
        for rank in range(chain.count - 1):
            poll()
            self._edges.refit((start + rank) % fence.count, (start + rank) % fence.count)


@cython.cfunc
def _vertex_at(splits: IntList, position: float) -> cython.int:
    """`position` counts edges of the window, and is kept within it."""
    position = max(0.0, min(position, splits.size - 1.000001))
    edge = cython.cast(cython.int, position)
    stretch = splits.items[edge + 1] - splits.items[edge]
    return splits.items[edge] + cython.cast(cython.int, (position - edge) * stretch)
