"""A label for each piece, with the regions that they make, kept up to date as labels change."""

from __future__ import annotations

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll


@cython.final
@cython.cclass
class Labelling:
    """Taking pieces out of a region lets its area drift by rounding. `assign` adds it up afresh."""

    graph: PieceGraph
    labels: Ints  # For each piece, as is `region_of`.
    region_of: Ints
    areas: Floats  # For each region, as are `anchors` and `sizes`.
    anchors: Ints
    sizes: Ints  # Its pieces and their arcs, which is the work of walking it.
    _unused: IntList  # Numbers that no region has.
    _pending: IntList

    def __init__(self, graph: PieceGraph) -> None:
        self.graph = graph
        self.labels = new_ints(graph.count)
        self.region_of = new_ints(graph.count)
        self.areas = new_floats(graph.count)
        self.anchors = new_ints(graph.count)
        self.sizes = new_ints(graph.count)
        self._unused, self._pending = IntList(graph.count), IntList()

    @cython.cfunc
    def assign(self, labels: Ints) -> cython.void:
        """Numbers the regions from 0, in the order of their first pieces."""
        graph, pending = self.graph, self._pending
        self._unused.size = 0
        for piece in range(graph.count):
            self.labels[piece] = labels[piece]
            self.region_of[piece] = NONE
            self._unused.push(graph.count - 1 - piece)
        for seed in range(graph.count):
            if self.region_of[seed] != NONE:
                continue
            region = self.new_region()
            self.put(seed, region)
            pending.push(seed)
            while pending.size > 0:
                poll()
                piece = pending.pop()
                for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                    other = graph.neighbours[arc]
                    if self.region_of[other] == NONE and self.labels[other] == self.labels[seed]:
                        self.put(other, region)
                        pending.push(other)

    @cython.cfunc
    def new_region(self) -> cython.int:
        region = self._unused.pop()
        self.areas[region] = self.anchors[region] = self.sizes[region] = 0
        return region

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def is_anchor(self, piece: cython.int) -> cython.bint:
        return self.labels[piece] == self.graph.classes[piece]

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def is_alone(self, piece: cython.int) -> cython.bint:
        return self.sizes[self.region_of[piece]] == 1 + self.graph.degree(piece)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def put(self, piece: cython.int, region: cython.int) -> cython.int:
        """For a piece that is in no region."""
        self.region_of[piece] = region
        self.areas[region] += self.graph.areas[piece]
        self.anchors[region] += self.is_anchor(piece)
        self.sizes[region] += 1 + self.graph.degree(piece)
        return 0

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, piece: cython.int) -> cython.int:
        """Leaves a piece in no region."""
        region = self.region_of[piece]
        self.region_of[piece] = NONE
        self.areas[region] -= self.graph.areas[piece]
        self.anchors[region] -= self.is_anchor(piece)
        self.sizes[region] -= 1 + self.graph.degree(piece)
        if self.sizes[region] == 0:
            self._unused.push(region)
        return 0

    @cython.cfunc
    def move(self, piece: cython.int, label: cython.int) -> cython.void:
        """Gives a piece another label. The rest of its region must be connected without it."""
        self.take(piece)
        self.labels[piece] = label
        self.put(piece, self.new_region())
        self._join_neighbours(piece)

    @cython.cfunc
    def reclass(self, pieces: IntList, label: cython.int) -> cython.void:
        """Gives a whole region another label."""
        region = self.region_of[pieces.items[0]]
        self.anchors[region] = 0
        for slot in range(pieces.size):
            self.labels[pieces.items[slot]] = label
            self.anchors[region] += self.is_anchor(pieces.items[slot])
        for slot in range(pieces.size):
            self._join_neighbours(pieces.items[slot])

    @cython.cfunc
    def _join_neighbours(self, piece: cython.int) -> cython.void:
        graph = self.graph
        poll()
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            other = graph.neighbours[arc]
            ours, theirs = self.region_of[piece], self.region_of[other]
            if self.labels[other] == self.labels[piece] and ours != theirs:
                if self.sizes[ours] <= self.sizes[theirs]:
                    self._absorb(piece, theirs)
                else:
                    self._absorb(other, ours)

    @cython.cfunc
    def _absorb(self, seed: cython.int, region: cython.int) -> cython.void:
        """Moves the region of `seed` into another."""
        graph, pending, old = self.graph, self._pending, self.region_of[seed]
        self.areas[region] += self.areas[old]
        self.anchors[region] += self.anchors[old]
        self.sizes[region] += self.sizes[old]
        self._unused.push(old)
        self.region_of[seed] = region
        pending.push(seed)
        while pending.size > 0:
            poll()
            piece = pending.pop()
            for arc in range(graph.starts[piece], graph.starts[piece + 1]):
                if self.region_of[graph.neighbours[arc]] == old:
                    self.region_of[graph.neighbours[arc]] = region
                    pending.push(graph.neighbours[arc])
