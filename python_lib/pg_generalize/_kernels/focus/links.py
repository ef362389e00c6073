"""The edges that are added to a layer, so that what is close on the map stays close.

Inside each polygon they are the cuts of its dilation partition (§5.1). Bays, lines, points and
parts that do not touch get a greedy spanner: each edge of the constrained Delaunay triangulation,
the shortest first, becomes a link unless a path through the whole layer is at most `tau` times as
long. Without links across its bays, a peninsula on a thin neck can shrink to a dot.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import isinf

from pg_generalize._kernels.dilation.candidates import CandidateEdges
from pg_generalize._kernels.dilation.problem import SIZE, PartitionProblem
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import GHOST
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.keyed_lists import KeyedLists
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.noding import find_crossings
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import LayerGraph


@cython.final
@cython.cclass
class Bars:
    """A connected graph. Bar i joins the places `lows[i]` and `highs[i]`. Links come last."""

    lows: IntList
    highs: IntList
    edge_count: cython.int

    def __init__(self, graph: LayerGraph, scaled: Points, tau: float, work: Work) -> None:
        """`scaled` is the places at a size at which lengths neither overflow nor underflow."""
        linker = _Linker(graph, scaled, tau, work)
        linker.link_polygons()
        linker.link_the_rest()
        self.lows, self.highs, self.edge_count = linker.lows, linker.highs, graph.lows.size
        self._sort_links()

    @cython.cfunc
    def _sort_links(self) -> cython.void:
        """So that the order of the members has no effect on rounding."""
        lows: Ints = self.lows.items[self.edge_count : self.lows.size]
        highs: Ints = self.highs.items[self.edge_count : self.lows.size]
        sort_by_key(lows, highs)
        sort_by_key(highs, lows)


@cython.final
@cython.cclass
class _Linker:
    graph: LayerGraph
    scaled: Points
    tau: float
    work: Work
    lows: IntList
    highs: IntList
    neighbours: KeyedLists
    degrees: Ints
    joined: Groups
    diagonals: KeyedLists  # By their lower place: those that a polygon's cuts have dealt with.
    search: cython.int  # The number of the current search.
    reached_in: Ints  # By place: the last search that reached it.
    expanded_in: Ints
    path_lengths: Floats
    frontier: MinHeap

    def __init__(self, graph: LayerGraph, scaled: Points, tau: float, work: Work) -> None:
        count = scaled.count
        self.graph, self.scaled, self.tau, self.work = graph, scaled, tau, work
        self.lows, self.highs = IntList(), IntList()
        self.neighbours, self.degrees = KeyedLists(count), new_ints(count)
        self.joined, self.diagonals = Groups(count), KeyedLists(count)
        self.reached_in, self.expanded_in = new_ints(count), new_ints(count)
        self.path_lengths, self.frontier = new_floats(count), MinHeap()
        for edge in range(graph.lows.size):
            self.add(graph.lows.items[edge], graph.highs.items[edge])

    @cython.cfunc
    def add(self, a: cython.int, b: cython.int) -> cython.void:
        poll()
        self.lows.push(min(a, b))
        self.highs.push(max(a, b))
        self.neighbours.add(a, b)
        self.neighbours.add(b, a)
        self.degrees[a] += 1
        self.degrees[b] += 1
        self.joined.join(a, b)

    @cython.cfunc
    def has(self, a: cython.int, b: cython.int) -> cython.bint:
        if self.degrees[a] > self.degrees[b]:
            a, b = b, a
        return self.neighbours.has(a, b)

    @cython.cfunc
    def link_polygons(self) -> cython.void:
        shapes = self.graph.members.shapes
        for part in range(shapes.part_kinds.size):
            if shapes.part_kinds.items[part] == POLYGON and not isinf(self.tau):
                candidates = CandidateEdges(read_region(self.numbered(part), "geoms"))
                candidates.add_all()
                problem = PartitionProblem(candidates, SIZE, candidates.lengths, 0)
                problem.solve(self.tau)
                numbers = candidates.region.mesh.points.extras
                for cut in range(candidates.count):
                    a = cython.cast(cython.int, numbers[candidates.start(cut)])
                    b = cython.cast(cython.int, numbers[candidates.end(cut)])
                    self.diagonals.add(min(a, b), max(a, b))
                    if problem.cuts[cut] and not self.has(a, b):
                        self.add(a, b)

    @cython.cfunc
    def numbered(self, part: cython.int) -> Geometry:
        """A polygon, with each vertex's place as its Z."""
        shapes = self.graph.members.shapes
        count = shapes.first_point(part + 1) - shapes.first_point(part)
        polygon = Geometry(POLYGON, 0, True, False, count)
        for ring in range(shapes.part_start(part), shapes.part_stop(part)):
            for vertex in range(shapes.path_start(ring), shapes.path_stop(ring)):
                poll()
                added = polygon.points.add(shapes.points.x[vertex], shapes.points.y[vertex])
                polygon.points.extras[added] = self.graph.place_of[vertex]
            polygon.end_path()
        polygon.end_part(POLYGON)
        return polygon

    @cython.cfunc
    def link_the_rest(self) -> cython.void:
        ends = _candidate_ends(self.graph)
        shortest = MinHeap()
        for pair in range(ends.size // 2):
            poll()
            a, b = ends.items[2 * pair], ends.items[2 * pair + 1]
            if not self.diagonals.has(min(a, b), max(a, b)):
                shortest.push(pair, self.scaled.distance(a, b))
        while not shortest.is_empty():
            poll()
            pair = shortest.pop()
            a, b = ends.items[2 * pair], ends.items[2 * pair + 1]
            if self.joined.find(a) != self.joined.find(b) or not self.has_short_path(a, b):
                self.add(a, b)

    @cython.cfunc
    def has_short_path(self, start: cython.int, goal: cython.int) -> cython.bint:
        """By A*. A path of exactly `tau` times the distance will do, however it was rounded."""
        if isinf(self.tau) or self.has(start, goal):
            return True
        points, neighbours = self.scaled, self.neighbours
        limit = self.tau * (1 + 1e-12) * points.distance(start, goal)
        self.search += 1
        self.reached_in[start], self.path_lengths[start] = self.search, 0
        self.frontier.clear()
        self.frontier.push(start, 0)
        while not self.frontier.is_empty():
            place = self.frontier.pop()
            entry = 0 if self.expanded_in[place] == self.search else neighbours.latest[place]
            self.expanded_in[place] = self.search
            while entry != 0:
                self.work.spend(4)
                other, entry = neighbours.values.items[entry], neighbours.earlier.items[entry]
                path = self.path_lengths[place] + points.distance(place, other)
                if self.reached_in[other] == self.search and self.path_lengths[other] <= path:
                    continue
                estimate = path + points.distance(other, goal)
                if estimate <= limit:
                    if other == goal:
                        return True
                    self.reached_in[other], self.path_lengths[other] = self.search, path
                    self.frontier.push(other, estimate)
        return False


@cython.cfunc
def _candidate_ends(graph: LayerGraph) -> IntList:
    """The two places of each edge of the triangulation. Edges that cross do not constrain it."""
    is_crossed = new_flags(graph.lows.size)
    triangulation = Triangulation(_linework(graph, is_crossed))
    if triangulation.crossing is not None:
        crossed = find_crossings(_linework(graph, is_crossed), "geoms")
        for rank in range(crossed.size):
            is_crossed[crossed.items[rank]] = True
        triangulation = Triangulation(_linework(graph, is_crossed))
    mesh, ends = triangulation.mesh, IntList()
    if mesh.triangle_count == 0:
        return _ends_along_line(graph.places)
    place_of = new_ints(graph.places.count)
    for place in range(graph.places.count):
        place_of[triangulation.vertex_of[place]] = place
    for edge in range(3 * mesh.triangle_count):
        poll()
        if GHOST < mesh.origin[edge] < mesh.target(edge) and mesh.step[edge] == 0:
            ends.push(place_of[mesh.origin[edge]])
            ends.push(place_of[mesh.target(edge)])
    return ends


@cython.cfunc
def _linework(graph: LayerGraph, is_left_out: Flags) -> Linework:
    linework = Linework(0, 0)
    linework.points = graph.places
    for edge in range(graph.lows.size):
        if not is_left_out[edge]:
            linework.add_line_segment(graph.lows.items[edge], graph.highs.items[edge], 1)
    return linework


@cython.cfunc
def _ends_along_line(places: Points) -> IntList:
    order = sorted([(places.x[place], places.y[place], place) for place in range(places.count)])
    ends = IntList()
    for rank in range(1, places.count):
        poll()
        ends.push(order[rank - 1][2])
        ends.push(order[rank][2])
    return ends
