"""Finds the nodes, and pins the edges where members meet without a common vertex.

A pinned edge has a node at each end, so it stays as it is, and no crossing is ever rounded. Two
rings are pinned wherever they meet, so no overlap comes or goes, and all along an overlap that is
hair-thin, so that it stays unseen. A line that crosses a border an odd number of times always will,
since their ends stay on their sides. After an even number the two could part, so one of their
crossings is pinned. Lines cross each other freely.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import (
    AREA,
    AREA_LEFT,
    AREA_RIGHT,
    OF_ALONE,
    OF_FINISHED,
    LayerGraph,
    is_movable,
)

# Counted in pairs of edges whose boxes meet.
_BASE_WORK: Final[cython.longlong] = 100_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 1000
# Past so many pairs of a line and a border, their crossings are pinned without being counted.
_MAX_PAIRS: Final = 300_000
# In reaches. It covers coordinates that were once rounded to single precision.
_HAIR: Final = 100.0


@cython.cfunc
def find_nodes(graph: LayerGraph) -> Flags:
    """For each place, whether borders branch there, a line ends or turns back, or a point lies."""
    shapes = graph.members.shapes
    is_node = new_flags(graph.places.count)
    for place in range(graph.places.count):
        is_node[place] = graph.degrees[place] != 2
    for path in range(shapes.path_count()):
        poll()
        if graph.members.area_sides.items[path] != 0:
            continue
        first, last = shapes.path_start(path), shapes.path_stop(path) - 1
        is_node[graph.place_of[first]] = is_node[graph.place_of[last]] = True
        previous = -1
        for vertex in range(first, last):
            poll()
            if graph.edge_of[vertex] != NONE:
                if graph.edge_of[vertex] == previous:
                    is_node[graph.place_of[vertex]] = True
                previous = graph.edge_of[vertex]
    return is_node


@cython.cfunc
@cython.exceptval(check=False)
def _is_ring_in_reach(uses: cython.int) -> cython.bint:
    return uses & AREA != 0 and uses & OF_ALONE == 0


@cython.final
@cython.cclass
class _EdgeIndex:
    """The edges of rings, or else the other edges that may move."""

    nearby: IntList  # The result of `find`.
    _edges: IntList
    _places: Points
    _tree: PackedRtree
    _work: Work

    def __init__(self, graph: LayerGraph, of_rings: cython.bint, work: Work) -> None:
        linework = Linework(0, 0)
        self._places = linework.points = graph.places
        self.nearby, self._edges, self._work = IntList(), IntList(), work
        for edge in range(graph.lows.size):
            uses = graph.uses[edge]
            if _is_ring_in_reach(uses) if of_rings else uses & AREA == 0 and is_movable(uses):
                linework.add_segment(graph.lows.items[edge], graph.highs.items[edge])
                self._edges.push(edge)
        self._tree = PackedRtree(linework)

    @cython.cfunc
    def find(self, a: cython.int, b: cython.int, margin: float) -> cython.void:
        """The edges whose boxes come within the margin of that of two places."""
        places, nearby = self._places, self.nearby
        west, east = min(places.x[a], places.x[b]), max(places.x[a], places.x[b])
        south, north = min(places.y[a], places.y[b]), max(places.y[a], places.y[b])
        self._tree.find(west - margin, south - margin, east + margin, north + margin, nearby)
        self._work.spend(nearby.size)
        for rank in range(nearby.size):
            nearby.items[rank] = self._edges.items[nearby.items[rank]]


@cython.final
@cython.cclass
class EdgePins:
    graph: LayerGraph
    is_node: Flags  # For each place.
    has_contact: cython.bint  # Two rings meet without a common vertex, or overlap by a hair.
    has_deep_crossing: cython.bint  # Two rings cross, farther than the reach from any vertex.
    _reach: float  # A line or point within this distance of an edge lies on it.
    _is_pinned: Flags  # For each edge.

    def __init__(self, graph: LayerGraph, reach: float, is_coverage: cython.bint) -> None:
        """With `is_coverage`, rings are known to meet only at common vertices."""
        self.graph, self._reach = graph, reach
        self.is_node = find_nodes(graph)
        self._is_pinned = new_flags(graph.lows.size)
        members, points = graph.members, self._lone_places()
        work = Work(
            _BASE_WORK + _WORK_PER_VERTEX * len(graph.visits),
            "geoms is too tangled to find its crossings within the work limit",
            "Split long edges with ST_Segmentize, or simplify fewer members at a time.",
        )
        if members.is_area and (not is_coverage or members.has_lines or points.size > 0):
            rings = _EdgeIndex(graph, True, work)
            if not is_coverage:
                self._pin_rings(rings)
            if members.has_lines:
                self._pin_lines_on_rings(rings)
            self._pin_at_points(rings, points)
            del rings
        if members.has_lines and (points.size or members.roles.size or members.barrier >= 0):
            lines = _EdgeIndex(graph, False, work)
            self._pin_at_fixed_lines(lines)
            self._pin_at_points(lines, points)
        for edge in range(graph.lows.size):
            if self._is_pinned[edge] and is_movable(graph.uses[edge]):
                self.is_node[graph.lows.items[edge]] = self.is_node[graph.highs.items[edge]] = True

    @cython.cfunc
    def _lone_places(self) -> IntList:
        """Those of the points, and of lines without length."""
        graph, shapes = self.graph, self.graph.members.shapes
        places = IntList()
        for path in range(shapes.path_count()):
            poll()
            place = graph.place_of[shapes.path_start(path)]
            if shapes.path_stop(path) == shapes.path_start(path) + 1 or graph.degrees[place] == 0:
                places.push(place)
        return places

    @cython.cfunc
    def _pin_rings(self, rings: _EdgeIndex) -> cython.void:
        graph = self.graph
        for edge in range(graph.lows.size):
            poll()
            uses = graph.uses[edge]
            if self._is_pinned[edge] or not _is_ring_in_reach(uses) or not is_movable(uses):
                continue
            rings.find(graph.lows.items[edge], graph.highs.items[edge], _HAIR * self._reach)
            for rank in range(rings.nearby.size):
                other = rings.nearby.items[rank]
                if other != edge and (
                    self._cross(edge, other)
                    or self._touch(edge, other, 0)
                    or self._overlap_by_a_hair(edge, other)
                ):
                    self._is_pinned[edge] = self._is_pinned[other] = self.has_contact = True
                    if not self.has_deep_crossing and self._cross(edge, other):
                        self.has_deep_crossing = not self._touch(edge, other, 2 * self._reach)

    @cython.cfunc
    def _pin_lines_on_rings(self, rings: _EdgeIndex) -> cython.void:
        graph, chains = self.graph, self._chains()
        crossings: dict[int, tuple[int, int, bool]] = {}  # The first, and whether the count is odd.
        for edge in range(graph.lows.size):
            poll()
            if graph.uses[edge] & AREA:
                continue
            rings.find(graph.lows.items[edge], graph.highs.items[edge], self._reach)
            for rank in range(rings.nearby.size):
                other = rings.nearby.items[rank]
                if self._touch(edge, other, self._reach):
                    self._is_pinned[edge] = self._is_pinned[other] = True
                elif self._cross(edge, other):
                    pair: cython.longlong = chains.find(edge)
                    pair = pair * graph.lows.size + chains.find(other)
                    if pair in crossings or len(crossings) < _MAX_PAIRS:
                        line_edge, ring_edge, is_odd = crossings.get(pair, (edge, other, False))
                        crossings[pair] = line_edge, ring_edge, not is_odd
                    else:
                        self._is_pinned[edge] = self._is_pinned[other] = True
        for line_edge, ring_edge, is_odd in crossings.values():
            poll()
            if not is_odd:
                self._is_pinned[line_edge] = self._is_pinned[ring_edge] = True

    @cython.cfunc
    def _chains(self) -> Groups:
        """The edges that would be one border without pins."""
        graph = self.graph
        chains = Groups(graph.lows.size)
        seen = new_ints(graph.places.count)  # 1 + the first edge at each place.
        for edge in range(graph.lows.size):
            poll()
            for end in range(2):
                place = graph.highs.items[edge] if end else graph.lows.items[edge]
                if seen[place] > 0 and not self.is_node[place]:
                    chains.join(edge, seen[place] - 1)
                seen[place] = edge + 1
        return chains

    @cython.cfunc
    def _pin_at_fixed_lines(self, lines: _EdgeIndex) -> cython.void:
        """Barriers and FINISHED members were not matched with the lines that lie on them."""
        graph = self.graph
        for edge in range(graph.lows.size):
            poll()
            if graph.uses[edge] & OF_FINISHED and not graph.uses[edge] & AREA:
                lines.find(graph.lows.items[edge], graph.highs.items[edge], self._reach)
                for rank in range(lines.nearby.size):
                    if self._touch(edge, lines.nearby.items[rank], self._reach):
                        self._is_pinned[lines.nearby.items[rank]] = True

    @cython.cfunc
    def _pin_at_points(self, index: _EdgeIndex, places: IntList) -> cython.void:
        for point in range(places.size):
            place = places.items[point]
            index.find(place, place, self._reach)
            for rank in range(index.nearby.size):
                if self._lies_on(place, index.nearby.items[rank], self._reach):
                    self._is_pinned[index.nearby.items[rank]] = True

    @cython.cfunc
    def _cross(self, edge: cython.int, other: cython.int) -> cython.bint:
        graph, places = self.graph, self.graph.places
        a, b = graph.lows.items[edge], graph.highs.items[edge]
        c, d = graph.lows.items[other], graph.highs.items[other]
        return a not in (c, d) and b not in (c, d) and places.segments_cross(a, b, c, d)

    @cython.cfunc
    def _touch(self, edge: cython.int, other: cython.int, reach: float) -> cython.bint:
        lows, highs = self.graph.lows, self.graph.highs
        return (
            self._lies_on(lows.items[edge], other, reach)
            or self._lies_on(highs.items[edge], other, reach)
            or self._lies_on(lows.items[other], edge, reach)
            or self._lies_on(highs.items[other], edge, reach)
        )

    @cython.cfunc
    def _overlap_by_a_hair(self, edge: cython.int, other: cython.int) -> cython.bint:
        graph, member_of = self.graph, self.graph.members.member_of
        member = member_of.items[graph.path_of[graph.segments.items[edge]]]
        return member != member_of.items[graph.path_of[graph.segments.items[other]]] and (
            self._is_just_inside(graph.lows.items[edge], other)
            or self._is_just_inside(graph.highs.items[edge], other)
            or self._is_just_inside(graph.lows.items[other], edge)
            or self._is_just_inside(graph.highs.items[other], edge)
        )

    @cython.cfunc
    def _is_just_inside(self, place: cython.int, edge: cython.int) -> cython.bint:
        """Whether a place is a hair from an edge, on the only side where that has polygons."""
        places, sides = self.graph.places, self.graph.uses[edge] & AREA
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        return (
            sides != AREA
            and self._lies_on(place, edge, _HAIR * self._reach)
            and sides == (AREA_LEFT if places.turn(low, high, place) > 0 else AREA_RIGHT)
            and 0 < places.nearest_t(low, high, places.x[place], places.y[place]) < 1
        )

    @cython.cfunc
    def _lies_on(self, place: cython.int, edge: cython.int, reach: float) -> cython.bint:
        """Exactly, or within the reach. The edge's own ends do not count."""
        places = self.graph.places
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        if place in (low, high):
            return False
        if places.is_straight(low, place, high):
            return True
        x, y = places.x[place], places.y[place]
        return reach > 0 and reach * reach > places.squared_gap(low, high, x, y)
