"""Decides, for one round of `snapping`, which places merge and which go into an edge."""

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.index.strip_tree import StripTree
from pg_generalize._kernels.geometry.keyed_lists import KeyedLists
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.geometry.sorting import identity
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import (
    LINE,
    OF_ALONE,
    OF_FINISHED,
    OF_OWN,
    LayerGraph,
)

# Counted in comparisons of a place with an edge.
_BASE_WORK: Final[cython.longlong] = 100_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 1000
# After this many comparisons for each edge, the edges look for the places instead.
_SWAP_AFTER: Final[cython.longlong] = 64
MAX_INSERTED: Final = 2_000_000


@cython.final
@cython.cclass
class SnapFinder:
    """It merges places if it can, and inserts only if not."""

    graph: LayerGraph
    reach: float
    is_thorough: cython.bint
    moved: float  # No place goes farther in this round.
    has_merged: cython.bint
    targets: Ints  # Where each place goes.
    stops: KeyedLists  # The places to insert in each edge.
    room: cython.int  # How many more vertices may be inserted.
    work: Work
    uses: Flags  # For each place, those of its edges together.
    passes: Ints  # For each path, 1 + the last place that it was seen to pass through.

    def __init__(
        self, graph: LayerGraph, reach: float, room: cython.int, is_thorough: cython.bint
    ) -> None:
        self.is_thorough = is_thorough
        self.graph = graph
        self.reach = reach
        self.room = room
        self.moved = 0.0
        self.has_merged = False
        self.targets = identity(graph.places.count)
        self.stops = KeyedLists(graph.lows.size)
        self.work = Work(
            _BASE_WORK + _WORK_PER_VERTEX * len(graph.visits),
            "geoms is too tangled to match its borders within the work limit",
            "Split long edges with ST_Segmentize, or simplify fewer members at a time.",
        )
        self.passes = new_ints(graph.members.member_of.size)
        self.uses = new_flags(graph.places.count)

    @cython.cfunc
    def search(self) -> cython.void:
        graph, places, reach = self.graph, self.graph.places, self.reach
        linework, edges = Linework(0, 0), IntList()
        linework.points = places
        is_exposed: Flags = new_flags(places.count)
        for edge in range(graph.lows.size):
            low, high = graph.lows.items[edge], graph.highs.items[edge]
            self.uses[low] |= graph.uses[edge]
            self.uses[high] |= graph.uses[edge]
            if graph.uses[edge] & (OF_FINISHED if self.is_thorough else OF_FINISHED | OF_ALONE):
                continue
            if self.is_thorough or graph.members.has_lines or graph.is_open(edge):
                linework.add_segment(low, high)
                edges.push(edge)
                is_exposed[low] = is_exposed[high] = True
        index = PackedRtree(linework)
        nearby, near = IntList(), IntList()
        swap_at = self.work.spent + _SWAP_AFTER * edges.size
        edges_near: KeyedLists | None = None
        for place in range(places.count):
            if not is_exposed[place] or self.targets[place] != place:
                continue
            if self.work.spent > swap_at:
                edges_near, swap_at = self.passing_edges(is_exposed, edges), self.work.limit
            if edges_near is not None:
                edges_near.read(place, near)
            else:
                x, y = places.x[place], places.y[place]
                index.find(x - reach, y - reach, x + reach, y + reach, nearby)
                self.work.spend(nearby.size)
                near.size = 0
                for rank in range(nearby.size):
                    edge = edges.items[nearby.items[rank]]
                    if self.is_near(place, edge):
                        near.push(edge)
            if near.size > 0:
                self.mark_paths(place, place)
                for rank in range(near.size):
                    self.merge(place, graph.lows.items[near.items[rank]])
                    self.merge(place, graph.highs.items[near.items[rank]])
                if not self.has_merged and self.stops.count() <= self.room:
                    self.insert(place, near)

    @cython.cfunc
    def passing_edges(self, is_exposed: Flags, edges: IntList) -> KeyedLists | None:
        """The edges near each place, or None if they are too many to list.

        In a tangle each place is in the boxes of most edges, but each edge passes few places.
        """
        graph, places = self.graph, self.graph.places
        west, south, east, north = bounding_box(places, 0, places.count)
        reach = 2 * self.reach + 64 * DBL_EPSILON * (max(east, -west) + max(north, -south)) + 1e-70
        tree = StripTree(places.count)
        for place in range(places.count):
            if is_exposed[place]:
                tree.add(places.x[place], places.y[place], places.x[place], places.y[place], place)
        tree.build()
        edges_near = KeyedLists(places.count)
        for rank in range(edges.size):
            edge = edges.items[rank]
            low, high = graph.lows.items[edge], graph.highs.items[edge]
            tree.seek(places.x[low], places.y[low], places.x[high], places.y[high], reach)
            while (found := tree.next_found()) != NONE:
                place = tree.owners.items[found]
                if self.is_near(place, edge):
                    edges_near.add(place, edge)
            if tree.visits > self.work.left() or edges_near.count() > MAX_INSERTED:
                return None
        return edges_near

    @cython.cfunc
    def is_near(self, place: cython.int, edge: cython.int) -> cython.bint:
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        return place not in (low, high) and self.gap(place, edge) < self.reach * self.reach

    @cython.cfunc
    def gap(self, place: cython.int, edge: cython.int) -> float:
        """The squared distance, or -1 for a place that is exactly on the edge."""
        places = self.graph.places
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        if places.is_straight(low, place, high):
            return -1
        return places.squared_gap(low, high, places.x[place], places.y[place])

    @cython.cfunc
    def mark_paths(self, place: cython.int, target: cython.int) -> cython.void:
        graph = self.graph
        for rank in range(graph.visit_starts.items[place], graph.visit_starts.items[place + 1]):
            self.passes[graph.path_of[graph.visits[rank]]] = target + 1

    @cython.cfunc
    def has_neighbour(self, place: cython.int, path: cython.int) -> cython.bint:
        """Whether the path is a line, or the place has one or a polygon of another member."""
        graph, member_of = self.graph, self.graph.members.member_of
        if graph.members.area_sides.items[path] == 0 or self.uses[place] & LINE:
            return True
        for rank in range(graph.visit_starts.items[place], graph.visit_starts.items[place + 1]):
            self.work.spend(1)
            if member_of.items[graph.path_of[graph.visits[rank]]] != member_of.items[path]:
                return True
        return False

    @cython.cfunc
    def merge(self, place: cython.int, other: cython.int) -> cython.void:
        """Moves a later place here."""
        graph = self.graph
        distance = graph.places.distance(place, other)
        if other <= place or self.targets[other] != other:
            return
        if self.uses[other] & OF_FINISHED or not (self.uses[place] | self.uses[other]) & OF_OWN:
            return
        if not distance * distance < self.reach * self.reach:  # False where squares underflow.
            return
        if self.is_thorough or self.is_foreign(place, other):
            self.targets[other] = place
            self.mark_paths(other, place)
            self.moved = max(self.moved, distance)
            self.has_merged = True

    @cython.cfunc
    def is_foreign(self, place: cython.int, other: cython.int) -> cython.bint:
        """Whether two places are of neighbours, and no path passes through both."""
        graph = self.graph
        is_foreign: cython.bint = False
        for rank in range(graph.visit_starts.items[other], graph.visit_starts.items[other + 1]):
            self.work.spend(1)
            path = graph.path_of[graph.visits[rank]]
            if self.passes[path] == place + 1:
                return False
            is_foreign = is_foreign or self.has_neighbour(place, path)
        return is_foreign

    @cython.cfunc
    def insert(self, place: cython.int, near: IntList) -> cython.void:
        """Each path that passes by gets the place in its nearest edge, or if thorough in all."""
        graph = self.graph
        nearest: dict[int, tuple[float, int]] = {}
        for rank in range(near.size):
            self.work.spend(16)
            edge = near.items[rank]
            if not (self.uses[place] | graph.uses[edge]) & OF_OWN:
                continue
            path = graph.path_of[graph.segments.items[edge]]
            offer = (self.gap(place, edge), edge)
            if offer[0] >= 0 and not self.is_beside(place, edge):
                continue
            if self.is_thorough:
                nearest[edge] = offer
            elif (
                self.passes[path] != place + 1 or self.closes_loop(place, edge)
            ) and self.has_neighbour(place, path):
                nearest[path] = min(offer, nearest.get(path, offer))
        for gap, chosen in nearest.values():
            self.stops.add(chosen, place)
            self.moved = max(self.moved, sqrt(max(gap, 0.0)))

    @cython.cfunc
    def is_beside(self, place: cython.int, edge: cython.int) -> cython.bint:
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        places = self.graph.places
        return (
            places.nearest_t(low, high, places.x[place], places.y[place]) > 0
            and places.nearest_t(high, low, places.x[place], places.y[place]) > 0
        )

    @cython.cfunc
    def closes_loop(self, place: cython.int, edge: cython.int) -> cython.bint:
        """Whether a line ends on an edge of its own, and has not just turned back along it."""
        graph = self.graph
        if graph.degrees[place] != 1:
            return False
        vertex = graph.visits[graph.visit_starts.items[place]]
        steps = graph.segments.items[edge] - vertex
        return not -2 <= steps <= 1
