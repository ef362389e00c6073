"""The sizes of typical costs, which free the annealer's schedule from the units of its input."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll

_SAMPLES: Final = 1000
# Beyond this many pieces to a region, more heat only makes noise.
_MOST_PIECES: Final = 100.0


@cython.final
@cython.cclass
class CostScales:
    rate: float  # What it costs for each unit of area to bring a region up to its least.
    heats: Floats  # For each piece, its temperature when the annealer's is 1.
    # For each class, how much dearer than usual it is to give up. It is at least 1.
    tenacities: Floats

    def __init__(self, graph: PieceGraph) -> None:
        distance = _typical_distance(graph)
        area = _typical_min_area(graph)
        # A square region has four sides, each in two perimeters.
        self.rate = distance + (8 * graph.compactness / sqrt(area) if area > 0 else 0)
        self._find_heats(graph, distance, self.rate * area)
        self._find_tenacities(graph, distance)

    @cython.cfunc
    def _find_heats(self, graph: PieceGraph, distance: float, region_cost: float) -> cython.void:
        """The geometric mean of what is at stake for the piece and for a region."""
        self.heats = new_floats(graph.count)
        for piece in range(graph.count):
            poll()
            stake = distance * graph.areas[piece]
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                stake += graph.border_costs[arc]
            larger: float = max(stake, min(region_cost, _MOST_PIECES * stake))
            self.heats[piece] = sqrt(stake) * sqrt(larger)

    @cython.cfunc
    def _find_tenacities(self, graph: PieceGraph, distance: float) -> cython.void:
        self.tenacities = new_floats(graph.table.count)
        usual = new_floats(graph.table.count)
        for piece in range(graph.count):
            old = graph.classes[piece]
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                poll()
                new = graph.classes[graph.neighbours[arc]]
                if new != old:
                    self.tenacities[old] += graph.table.distance(old, new)
                    usual[old] += distance
        for old in range(graph.table.count):
            is_dearer: cython.bint = self.tenacities[old] > usual[old]
            self.tenacities[old] = self.tenacities[old] / usual[old] if is_dearer else 1


@cython.cfunc
def _typical_distance(graph: PieceGraph) -> float:
    """A median between neighbours, since a huge distance is the way to forbid a change."""
    found: list[float] = []
    for piece in range(0, graph.count, 1 + graph.count // _SAMPLES):
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            poll()
            ours, theirs = graph.classes[piece], graph.classes[graph.neighbours[arc]]
            there, back = graph.table.distance(ours, theirs), graph.table.distance(theirs, ours)
            if ours != theirs and min(there, back) > 0:
                found.append(min(there, back))
    return sorted(found)[(len(found) - 1) // 2] if found else 1.0


@cython.cfunc
def _typical_min_area(graph: PieceGraph) -> float:
    total = 0.0
    for piece in range(graph.count):
        total += min(graph.table.min_areas[graph.classes[piece]], graph.island_areas[piece])
    return total / graph.count
