"""Moves of whole regions. They leave none short, which is what guarantees the least areas."""

from __future__ import annotations

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.aggregation.labelling import Labelling
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class RegionMerger:
    _labelling: Labelling
    _graph: PieceGraph
    _pieces: IntList  # Of the region at hand.
    _is_listed: Flags  # For each piece.
    _labels: IntList  # Those that the region at hand or a neighbour has a piece of.
    _is_offered: Flags  # For each label, as are the next three.
    _is_adjacent: Flags
    _class_areas: Floats
    _savings: Floats  # Against a label that is 1 from every class and that no neighbour has.

    def __init__(self, labelling: Labelling) -> None:
        graph = self._graph = labelling.graph
        self._labelling = labelling
        self._pieces, self._labels = IntList(), IntList()
        self._is_listed = new_flags(graph.count)
        self._is_offered = new_flags(graph.table.count)
        self._is_adjacent = new_flags(graph.table.count)
        self._class_areas = new_floats(graph.table.count)
        self._savings = new_floats(graph.table.count)

    @cython.cfunc
    def merge_short_regions(self) -> cython.void:
        """The smallest first, each takes the label of the neighbour where that costs least."""
        labelling, smallest = self._labelling, MinHeap()
        labelling.assign(labelling.labels)
        queued = new_ints(self._graph.count)  # For each region, 1 + the piece that stands for it.
        for piece in range(self._graph.count):
            region = labelling.region_of[piece]
            if queued[region] == 0 and not self._fits(region, labelling.labels[piece]):
                queued[region] = piece + 1
                smallest.push(piece, labelling.areas[region])
        while not smallest.is_empty():
            poll()
            piece = smallest.pop()
            if queued[labelling.region_of[piece]] != piece + 1:
                continue
            label = self._cheapest_label(piece, True)
            if label != NONE:
                labelling.reclass(self._pieces, label)
                region = labelling.region_of[piece]
                queued[region] = 0
                if not self._fits(region, label):
                    queued[region] = piece + 1
                    smallest.push(piece, labelling.areas[region])

    @cython.cfunc
    def reclass_regions(self) -> cython.void:
        """Gives each region another label if that is cheaper. None may be short."""
        labelling = self._labelling
        is_done = new_flags(self._graph.count)
        for piece in range(self._graph.count):
            poll()
            if not is_done[labelling.region_of[piece]]:
                label = self._cheapest_label(piece, False)
                if label != labelling.labels[piece]:
                    labelling.reclass(self._pieces, label)
                is_done[labelling.region_of[piece]] = True

    @cython.cfunc
    def _fits(self, region: cython.int, label: cython.int) -> cython.bint:
        return self._labelling.areas[region] >= self._graph.table.min_areas[label]

    @cython.cfunc
    def _cheapest_label(self, seed: cython.int, must_merge: cython.bint) -> cython.int:
        """For the region of `seed`. NONE if it must merge and is a whole island."""
        self._list_region(seed)
        is_island: cython.bint = not self._offer_labels()
        self._add_class_savings()
        region = self._labelling.region_of[seed]
        best = NONE if must_merge else self._labelling.labels[seed]
        for slot in range(self._labels.size):
            label = self._labels.items[slot]
            if self._is_adjacent[label] or (
                not must_merge and (is_island or self._fits(region, label))
            ):
                is_cheaper: cython.bint = best == NONE or self._savings[label] > self._savings[best]
                best = label if is_cheaper else best
        while self._labels.size > 0:
            label = self._labels.pop()
            self._is_offered[label] = self._is_adjacent[label] = False
            self._savings[label] = self._class_areas[label] = 0
        return best

    @cython.cfunc
    def _list_region(self, seed: cython.int) -> cython.void:
        graph, labelling, pieces = self._graph, self._labelling, self._pieces
        while pieces.size > 0:
            self._is_listed[pieces.pop()] = False
        self._is_listed[seed] = True
        done = pieces.push(seed)
        while done < pieces.size:
            poll()
            piece = pieces.items[done]
            done += 1
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                other = graph.neighbours[arc]
                if labelling.labels[other] == labelling.labels[seed] and not self._is_listed[other]:
                    self._is_listed[other] = True
                    pieces.push(other)

    @cython.cfunc
    def _offer_labels(self) -> cython.bint:
        """Returns whether the region has a neighbour."""
        graph = self._graph
        has_neighbour: cython.bint = False
        for slot in range(self._pieces.size):
            poll()
            piece = self._pieces.items[slot]
            self._offer(graph.classes[piece])
            self._class_areas[graph.classes[piece]] += graph.areas[piece]
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                if not self._is_listed[graph.neighbours[arc]]:
                    label = self._labelling.labels[graph.neighbours[arc]]
                    self._offer(label)
                    self._savings[label] += graph.border_costs[arc]
                    self._is_adjacent[label] = has_neighbour = True
        return has_neighbour

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _offer(self, label: cython.int) -> cython.int:
        if not self._is_offered[label]:
            self._is_offered[label] = True
            self._labels.push(label)
        return 0

    @cython.cfunc
    def _add_class_savings(self) -> cython.void:
        table = self._graph.table
        for slot in range(self._labels.size):
            poll()
            old = self._labels.items[slot]
            if self._class_areas[old] > 0:
                for entry in range(table.starts[old], table.starts[old + 1]):
                    if self._is_offered[table.targets[entry]]:
                        saving = self._class_areas[old] * (1 - table.distances[entry])
                        self._savings[table.targets[entry]] += saving
