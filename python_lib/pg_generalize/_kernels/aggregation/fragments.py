"""Finds the fragments into which a region falls without one of its pieces.

A breadth-first search starts from each of the piece's neighbours in the region. Searches that meet
are joined, and one that runs out has found a fragment. The last is not finished, so a large region
is seldom walked.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.aggregation.adjacency import PieceGraph
from pg_generalize._kernels.aggregation.labelling import Labelling
from pg_generalize._kernels.geometry.arrays import IntList, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.work import Work

# Each call may follow so many arcs before it draws on the budget.
_FREE_ARCS: Final = 128


@cython.final
@cython.cclass
class FragmentFinder:
    """A search has the number of its first slot in `_reached`."""

    work: Work  # For long searches, of which a chain of pieces would need one for every move.
    fragments: IntList  # The searches that ran out. The rest of the region is not among them.
    areas: Floats  # For each search, as are the next three.
    _anchors: Ints
    _waiting: Ints  # Its pieces whose arcs are still to be followed.
    _parents: Ints  # The search that it was joined to, or itself.
    _reached: IntList
    _found_by: Ints  # For each piece: 1 + its search, or 0.
    _labelling: Labelling
    _graph: PieceGraph

    def __init__(self, labelling: Labelling) -> None:
        graph = self._graph = labelling.graph
        self._labelling = labelling
        self.work = Work(0)
        most = 0
        for piece in range(graph.count):
            most = max(most, graph.degree(piece))
        self.areas, self._anchors = new_floats(most), new_ints(most)
        self._waiting, self._parents = new_ints(most), new_ints(most)
        self.fragments, self._reached = IntList(), IntList()
        self._found_by = new_ints(graph.count)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def find(self, piece: cython.int) -> cython.bint:
        """False if a fragment would have no anchor, or the work ran out."""
        labelling = self._labelling
        running = self._start(piece)
        anchors = labelling.anchors[labelling.region_of[piece]] - labelling.is_anchor(piece)
        arcs = slot = 0
        while running > 1:
            poll()
            current = self._reached.items[slot]
            slot += 1
            arcs += self._graph.degree(current)
            if arcs > _FREE_ARCS:
                if self.work.is_over():
                    return False
                self.work.add(self._graph.degree(current))
            search = self._root(current)
            running -= self._follow(current, search, piece)
            self._waiting[search] -= 1
            if self._waiting[search] == 0 and running > 1:
                running -= 1
                anchors -= self._anchors[search]
                if self._anchors[search] == 0 or anchors == 0:
                    return False
                self.fragments.push(search)
        return True

    @cython.cfunc
    def detach(self) -> cython.void:
        """Makes a region of each fragment just found."""
        if self.fragments.size == 0:
            return
        labelling = self._labelling
        # The counts of waiting pieces are of no more use, and make room for the regions' numbers.
        for search in range(min(self._reached.size, len(self._waiting))):
            self._waiting[search] = NONE
        for slot in range(self.fragments.size):
            self._waiting[self.fragments.items[slot]] = labelling.new_region()
        for slot in range(self._reached.size):
            poll()
            piece = self._reached.items[slot]
            region = self._waiting[self._root(piece)]
            if region != NONE:
                labelling.take(piece)
                labelling.put(piece, region)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _start(self, piece: cython.int) -> cython.int:
        """Returns the number of searches."""
        graph, labelling = self._graph, self._labelling
        self.fragments.size = 0
        while self._reached.size > 0:
            self._found_by[self._reached.pop()] = 0
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            if labelling.labels[graph.neighbours[arc]] == labelling.labels[piece]:
                search = self._reached.size
                self._parents[search] = search
                self.areas[search] = self._anchors[search] = self._waiting[search] = 0
                self._reach(graph.neighbours[arc], search)
        return self._reached.size

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _reach(self, piece: cython.int, search: cython.int) -> cython.int:
        self._found_by[piece] = search + 1
        self.areas[search] += self._graph.areas[piece]
        self._anchors[search] += self._labelling.is_anchor(piece)
        self._waiting[search] += 1
        return self._reached.push(piece)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def _follow(self, piece: cython.int, search: cython.int, left_out: cython.int) -> cython.int:
        """Returns how many other searches it met."""
        graph, labelling = self._graph, self._labelling
        label, met = labelling.labels[piece], 0
        for arc in range(graph.starts[piece], graph.starts[piece + 1]):
            other = graph.neighbours[arc]
            if labelling.labels[other] != label or other == left_out:
                continue
            if self._found_by[other] == 0:
                self._reach(other, search)
            elif (rival := self._root(other)) != search:
                self._parents[rival] = search
                self.areas[search] += self.areas[rival]
                self._anchors[search] += self._anchors[rival]
                self._waiting[search] += self._waiting[rival]
                met += 1
        return met

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=False)
    def _root(self, piece: cython.int) -> cython.int:
        search: cython.int = self._found_by[piece] - 1
        while self._parents[search] != search:
            self._parents[search] = self._parents[self._parents[search]]
            search = self._parents[search]
        return search
