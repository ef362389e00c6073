"""Finds the places that have gone through an edge, on their straight way to new positions.

Seen from a place, an edge sweeps a quadrilateral. The place has passed through, and not back, if
that winds round it. Without any such passage, the same edges cross as before, every ring winds
round every place as before, and the edges leave each place in the same order: all of those are sums
of the angles under which places see edges.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, ilogb, ldexp

from pg_generalize._kernels.geometry.arrays import IntList, full_floats, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import certain_turn
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import LayerGraph

_LEAF_SIZE: Final = 4
_TIME_SLACK: Final = 1e-9  # Covers rounding.


@cython.final
@cython.cclass
class PassageFinder:
    """A binary tree of boxes that move with the edges. A box round the whole way would hold
    hundreds of other edges, since neighbours move far but together.
    """

    _graph: LayerGraph
    _before: Points
    _after: Points
    _magnifier: float  # A power of two that keeps products of offsets in range.
    _leaf_count: cython.int  # Node i has the children 2i and 2i + 1, and the leaves come last.
    _boxes: Floats  # For each node the least x, y, -x and -y before, and then after.
    _probe: Floats  # The same for one place.
    _pending: IntList
    _work: Work

    def __init__(self, graph: LayerGraph, after: Points, extent: float, work: Work) -> None:
        self._graph, self._before, self._after, self._work = graph, graph.places, after, work
        self._magnifier = ldexp(1, min(-ilogb(extent), 1000))
        self._leaf_count = (graph.lows.size + _LEAF_SIZE - 1) // _LEAF_SIZE
        self._probe, self._pending = new_floats(8), IntList()
        self._boxes = boxes = full_floats(16 * self._leaf_count, INFINITY)
        for edge in range(graph.lows.size):
            work.spend(4)
            first = 8 * (self._leaf_count + edge // _LEAF_SIZE)
            for end in range(2):
                self._set_probe(graph.highs.items[edge] if end else graph.lows.items[edge])
                for slot in range(8):
                    boxes[first + slot] = min(boxes[first + slot], self._probe[slot])
        for node in range(self._leaf_count - 1, 0, -1):
            for slot in range(8):
                boxes[8 * node + slot] = min(boxes[16 * node + slot], boxes[16 * node + 8 + slot])

    @cython.cfunc
    def _set_probe(self, place: cython.int) -> cython.void:
        self._probe[0], self._probe[1] = self._before.x[place], self._before.y[place]
        self._probe[4], self._probe[5] = self._after.x[place], self._after.y[place]
        self._probe[2], self._probe[3] = -self._probe[0], -self._probe[1]
        self._probe[6], self._probe[7] = -self._probe[4], -self._probe[5]

    @cython.cfunc
    def find(self, place: cython.int, found: IntList) -> cython.void:
        """Sets `found` to the edges that the place has passed through, or now lies on."""
        graph, pending = self._graph, self._pending
        self._set_probe(place)
        found.size = 0
        if self._leaf_count > 0:
            pending.push(1)
        while pending.size > 0:
            self._work.spend(1)
            node = pending.pop()
            if not self._ever_holds_probe(node):
                continue
            if node < self._leaf_count:
                pending.push(2 * node)
                pending.push(2 * node + 1)
                continue
            first: cython.int = _LEAF_SIZE * (node - self._leaf_count)
            for edge in range(first, min(first + _LEAF_SIZE, graph.lows.size)):
                low, high = graph.lows.items[edge], graph.highs.items[edge]
                if place not in (low, high) and self._has_passed(place, low, high):
                    found.push(edge)

    @cython.cfunc
    def _ever_holds_probe(self, node: cython.int) -> cython.bint:
        earliest: float = 0.0
        latest: float = 1.0
        for slot in range(4):
            before = self._probe[slot] - self._boxes[8 * node + slot]
            after = self._probe[slot + 4] - self._boxes[8 * node + slot + 4]
            if before < 0 and after < 0:
                return False
            if before < 0:
                earliest = max(earliest, before / (before - after))
            elif after < 0:
                latest = min(latest, before / (before - after))
        return earliest <= latest + _TIME_SLACK

    @cython.cfunc
    def _has_passed(self, place: cython.int, a: cython.int, b: cython.int) -> cython.bint:
        """Exact, except that a place which all but hits an end counts as having passed."""
        self._work.spend(4)
        old, new = self._before, self._after
        x, y = new.x[place], new.y[place]
        at_a, at_b = self._end_crossing(place, a), self._end_crossing(place, b)
        if at_a == 2 or at_b == 2 or is_on_segment(new.x[a], new.y[a], new.x[b], new.y[b], x, y):
            return True
        before = ray_crossing(old.x[a], old.y[a], old.x[b], old.y[b], old.x[place], old.y[place])
        after = ray_crossing(new.x[a], new.y[a], new.x[b], new.y[b], x, y)
        return before + at_b - after - at_a != 0

    @cython.cfunc
    def _end_crossing(self, place: cython.int, end: cython.int) -> cython.int:
        """`ray_crossing` for the way of an end as seen from the place, or 2 if it is in doubt."""
        old, new, magnifier = self._before, self._after, self._magnifier
        ax, ay = (old.x[end] - old.x[place]) * magnifier, (old.y[end] - old.y[place]) * magnifier
        bx, by = (new.x[end] - new.x[place]) * magnifier, (new.y[end] - new.y[place]) * magnifier
        side = certain_turn(ax, ay, bx, by)
        if side == 0:
            if ax * bx + ay * by <= 0:
                return 2
            return 0 if ax <= 0 else (ay <= 0 < by) - (by <= 0 < ay)
        return (ay <= 0 < by) if side > 0 else -cython.cast(cython.int, by <= 0 < ay)
