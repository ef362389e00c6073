"""Simulated annealing of single pieces, where a short region is a penalty and not forbidden.

A piece may take a neighbour's label, or its own class. So one move can make a region, end one, join
several or split one. The penalty is 0 for no area and for the least area, and concave between. As
the pressure rises, each short region therefore melts away, grows, or reaches out to another.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.aggregation.fragments import FragmentFinder
from pg_generalize._kernels.aggregation.labelling import Labelling
from pg_generalize._kernels.aggregation.scales import CostScales
from pg_generalize._kernels.geometry.arrays import new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.interrupts import poll

# Knuth's linear congruential generator. Only its upper half is used.
_MULTIPLIER: Final[cython.ulonglong] = 6364136223846793005
_INCREMENT: Final[cython.ulonglong] = 1442695040888963407
_QUANTILES: Final = 1024
_BLOCK: Final = 1024
# A whole island has no penalty, however its area was rounded.
_NEARLY_ALL: Final = 1 - 1e-9
# What long searches for fragments may take in one sweep, for each arc of its pieces.
_WORK_PER_ARC: Final[cython.longlong] = 4


@cython.final
@cython.cclass
class Annealer:
    temperature: float
    pressure: float
    _labelling: Labelling
    _graph: PieceGraph
    _scales: CostScales
    _finder: FragmentFinder
    _state: cython.ulonglong
    _exponentials: Floats  # Equally likely values of an exponential variable with mean 1.
    _is_met: Flags  # For each region, while a move is priced.

    def __init__(self, labelling: Labelling) -> None:
        self._labelling, self._graph = labelling, labelling.graph
        self._scales = CostScales(self._graph)
        self._finder = FragmentFinder(labelling)
        self._is_met = new_flags(self._graph.count)
        self._state = 1
        # The expected order statistics. They need no logarithm, whose rounding differs by machine.
        self._exponentials = new_floats(_QUANTILES)
        total = 0.0
        for rank in range(_QUANTILES):
            total += 1.0 / (_QUANTILES - rank)
            self._exponentials[rank] = total

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def random_below(self, limit: cython.int) -> cython.int:
        self._state = self._state * _MULTIPLIER + _INCREMENT
        return cython.cast(cython.int, ((self._state >> 32) * limit) >> 32)

    @cython.cfunc
    def run(self, sweeps: cython.int, cooling: float, pressing: float) -> cython.void:
        """Each sweep multiplies the temperature by `cooling` and the pressure by `pressing`.

        A block of pieces gets all the sweeps in a row, while it is in the processor's cache.
        """
        temperature, pressure = self.temperature, self.pressure
        for block in range((self._graph.count + _BLOCK - 1) // _BLOCK):
            first = block * _BLOCK
            self.temperature, self.pressure = temperature, pressure
            for _ in range(sweeps):
                self._sweep(first, min(first + _BLOCK, self._graph.count))
                self.temperature *= cooling
                self.pressure *= pressing

    @cython.cfunc
    def _sweep(self, first: cython.int, end: cython.int) -> cython.void:
        """Proposes one move for each of these pieces."""
        graph, labelling = self._graph, self._labelling
        self._finder.work.allow(_WORK_PER_ARC * (graph.starts[end] - graph.starts[first]))
        for piece in range(first, end):
            poll()
            arc = graph.starts[piece] + self.random_below(graph.degree(piece) + 1)
            label = graph.classes[piece]
            if arc < graph.starts[piece + 1]:
                label = labelling.labels[graph.neighbours[arc]]
            if label != labelling.labels[piece]:
                luck = self._exponentials[self.random_below(_QUANTILES)]
                self._try(piece, label, luck * self.temperature * self._scales.heats[piece])

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _try(self, piece: cython.int, label: cython.int, allowance: float) -> cython.int:
        """Makes the move if it costs less than `allowance`."""
        graph, labelling, finder = self._graph, self._labelling, self._finder
        old, region = labelling.labels[piece], labelling.region_of[piece]
        rest = 0.0
        if not labelling.is_alone(piece):
            if labelling.anchors[region] == 1 and labelling.is_anchor(piece):
                return 0
            rest = labelling.areas[region] - graph.areas[piece]
        cost = self._cost_of_joining(piece, label) - graph.class_change(piece, old)
        cost -= self._penalty(labelling.areas[region], piece, old)
        # Falling apart never lowers the penalty, so most moves are refused without a search.
        if not cost + self._penalty(rest, piece, old) < allowance or not finder.find(piece):
            return 0
        for slot in range(finder.fragments.size):
            area = finder.areas[finder.fragments.items[slot]]
            cost += self._penalty(area, piece, old)
            rest -= area
        if cost + self._penalty(rest, piece, old) < allowance:
            finder.detach()
            labelling.move(piece, label)
        return 0

    @cython.cfunc
    @cython.inline
    def _cost_of_joining(self, piece: cython.int, label: cython.int) -> float:
        """The new class change, the change in borders, and that in the penalties of `label`."""
        graph, labelling = self._graph, self._labelling
        old, area = labelling.labels[piece], graph.areas[piece]
        cost = graph.class_change(piece, label)
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            other = graph.neighbours[arc]
            if labelling.labels[other] == old:
                cost += graph.border_costs[arc]
            elif labelling.labels[other] == label:
                cost -= graph.border_costs[arc]
                region = labelling.region_of[other]
                if not self._is_met[region]:
                    self._is_met[region] = True
                    area += labelling.areas[region]
                    cost -= self._penalty(labelling.areas[region], piece, label)
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            self._is_met[labelling.region_of[graph.neighbours[arc]]] = False
        return cost + self._penalty(area, piece, label)

    @cython.cfunc
    @cython.inline
    def _penalty(self, area: float, piece: cython.int, label: cython.int) -> float:
        """For a region on the island of `piece`. It is a parabola if the tenacity is 1."""
        least: float = self._graph.table.min_areas[label]
        if area >= least:
            return 0
        least = min(least, _NEARLY_ALL * self._graph.island_areas[piece])
        if not 0 < area < least:
            return 0
        share: float = min(1.0, self._scales.tenacities[label] * area / least)
        return self.pressure * self._scales.rate * share * (least - area)
