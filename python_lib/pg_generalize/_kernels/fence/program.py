"""The cheapest chain with a given number of corners on a sequence of candidate lines.

By the shoelace formula, each unit of length along a line adds a fixed area. So a corner's cost
depends only on its two lines, and the chain is a shortest path.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.lines import TangentLines
from pg_generalize._kernels.fence.scale import FenceScale, place
from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import cross, dot, scaled

_PARALLEL: Final = 1e-9


@cython.final
@cython.no_gc
@cython.cclass
class ChainProgram:
    chain: IntList  # The lines of the last solution.
    spike_price: float  # The area that a corner of about 15° costs.
    _lines: TangentLines
    _scale: FenceScale
    _costs: Floats  # By rank in the sequence, and then by the corners so far.
    _parents: Ints

    def __init__(self, lines: TangentLines, scale: FenceScale) -> None:
        self._lines, self._scale = lines, scale
        self.chain = IntList()
        self.spike_price = 0.0
        self._costs, self._parents = new_floats(0), new_ints(0)

    @cython.cfunc
    def solve(self, sequence: Ints, corners: cython.int, longest_skip: cython.int) -> float:
        """From the first line of `sequence` to its last. Infinity if there is no such chain."""
        lines = self._lines
        count: cython.int = len(sequence)
        row = corners + 1
        if len(self._costs) < count * row:
            self._costs, self._parents = new_floats(2 * count * row), new_ints(2 * count * row)
        costs, parents = self._costs, self._parents
        for state in range(count * row):
            costs[state] = INFINITY
        costs[0] = 0
        rates = self._rates(sequence)
        for rank in range(count - 1):
            poll()
            fewest, most = 0, corners - 1
            while fewest <= most and costs[rank * row + fewest] == INFINITY:
                fewest += 1
            while fewest <= most and costs[rank * row + most] == INFINITY:
                most -= 1
            if fewest > most:
                continue
            start, way = place(lines.places, sequence[rank]), place(lines.ways, sequence[rank])
            reach = lines.reaches.y[sequence[rank]]
            for later in range(rank + 1, min(rank + longest_skip + 1, count)):
                other = sequence[later]
                onward = place(lines.ways, other)
                gap: Vector = place(lines.places, other) - start
                sine = cross(way, onward)
                ahead, back = cross(gap, onward) / sine, cross(way, gap) / sine
                if not (0 <= ahead <= reach and 0 <= back <= lines.reaches.x[other]):
                    continue
                if abs(sine) < _PARALLEL or not self._scale.allows(start + scaled(way, ahead)):
                    continue
                cost = ahead * rates[rank] + back * rates[later] + self.spike_cost(way, onward)
                for used in range(fewest, most + 1):
                    if costs[rank * row + used] + cost < costs[later * row + used + 1]:
                        costs[later * row + used + 1] = costs[rank * row + used] + cost
                        parents[later * row + used + 1] = rank
        if costs[count * row - 1] < INFINITY:
            self._trace(sequence, corners)
        return costs[count * row - 1]

    @cython.cfunc
    def _rates(self, sequence: Ints) -> Floats:
        """The cost of a unit of length on each line."""
        lines = self._lines
        origin = place(lines.places, sequence[0])
        rates = new_floats(len(sequence))
        for rank in range(len(sequence)):
            offset: Vector = place(lines.places, sequence[rank]) - origin
            swept = cross(offset, place(lines.ways, sequence[rank])) / 2
            rates[rank] = swept + self._scale.length_price
        return rates

    @cython.cfunc
    def _trace(self, sequence: Ints, corners: cython.int) -> cython.void:
        self.chain.size = 0
        for _ in range(corners + 1):
            self.chain.push(0)
        rank: cython.int = len(sequence) - 1
        for used in range(corners, -1, -1):
            self.chain.items[used] = sequence[rank]
            rank = self._parents[rank * (corners + 1) + used]

    @cython.cfunc
    @cython.exceptval(check=False)
    def spike_cost(self, way: Vector, onward: Vector) -> float:
        """Between unit directions. It starts at 30°, and soon outweighs a corner to blunt it."""
        sine: float = abs(cross(way, onward))
        if sine >= 0.5 or dot(way, onward) > 0:
            return 0
        return self.spike_price * min(0.5 / sine - 1, 4.0)

    @cython.cfunc
    def corner(self, number: cython.int) -> Vector:
        """Where line `number` of the chain meets the next."""
        lines = self._lines
        line, other = self.chain.items[number], self.chain.items[number + 1]
        start, way = place(lines.places, line), place(lines.ways, line)
        onward = place(lines.ways, other)
        ahead = cross(place(lines.places, other) - start, onward) / cross(way, onward)
        return self._scale.clamped(start + scaled(way, ahead))
