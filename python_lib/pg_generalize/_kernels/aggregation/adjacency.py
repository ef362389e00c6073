"""The pieces as a graph, with all that the cost depends on."""

from __future__ import annotations

import cython

from pg_generalize._kernels.aggregation.classes import ClassTable
from pg_generalize._kernels.aggregation.subdivision import Subdivision
from pg_generalize._kernels.geometry.arrays import IntList, grown_floats, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class PieceGraph:
    """An arc leads from a piece to one with which it shares an edge."""

    count: cython.int
    table: ClassTable
    compactness: float
    classes: Ints  # For each piece, as are the two areas.
    areas: Floats
    island_areas: Floats
    starts: Ints  # The arcs of piece p are `starts[p]:starts[p + 1]`.
    neighbours: Ints  # For each arc.
    border_costs: Floats  # What it costs if the labels differ: a border is in two perimeters.

    def __init__(
        self, pieces: Subdivision, class_of: list[int], table: ClassTable, compactness: float
    ) -> None:
        self.count, self.table, self.compactness = pieces.count, table, compactness
        self.classes = new_ints(self.count)
        self.areas = new_floats(self.count)
        for piece in range(self.count):
            self.classes[piece] = class_of[pieces.member_of.items[piece]]
            for slot in range(pieces.starts.items[piece], pieces.starts.items[piece + 1]):
                poll()
                self.areas[piece] += pieces.mesh.area(pieces.triangles.items[slot])
        self._find_arcs(pieces)
        self._measure_islands()

    @cython.cfunc
    def _find_arcs(self, pieces: Subdivision) -> cython.void:
        mesh, neighbours = pieces.mesh, IntList()
        self.starts = new_ints(self.count + 1)
        self.border_costs = new_floats(16)
        arcs_up_to = new_ints(self.count)  # One more than the last arc that leads to each piece.
        for piece in range(self.count):
            for slot in range(pieces.starts.items[piece], pieces.starts.items[piece + 1]):
                poll()
                triangle = pieces.triangles.items[slot]
                for edge in range(3 * triangle, 3 * triangle + 3):
                    other = pieces.piece_of[mesh.neighbour(edge)]
                    if other in (piece, NONE):
                        continue
                    if arcs_up_to[other] <= self.starts[piece]:
                        arcs_up_to[other] = neighbours.push(other) + 1
                        if neighbours.size > len(self.border_costs):
                            self.border_costs = grown_floats(self.border_costs, 2 * neighbours.size)
                    cost = 2 * self.compactness * mesh.length(edge)
                    self.border_costs[arcs_up_to[other] - 1] += cost
            self.starts[piece + 1] = neighbours.size
        self.neighbours = neighbours.view()

    @cython.cfunc
    def _measure_islands(self) -> cython.void:
        islands = Groups(self.count)
        for piece in range(self.count):
            for arc in range(self.starts[piece], self.starts[piece + 1]):
                poll()
                islands.join(piece, self.neighbours[arc])
        self.island_areas = new_floats(self.count)
        for piece in range(self.count):
            self.island_areas[islands.find(piece)] += self.areas[piece]
        for piece in range(self.count):
            self.island_areas[piece] = self.island_areas[islands.find(piece)]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def degree(self, piece: cython.int) -> cython.int:
        return self.starts[piece + 1] - self.starts[piece]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def class_change(self, piece: cython.int, label: cython.int) -> float:
        return self.areas[piece] * self.table.distance(self.classes[piece], label)
