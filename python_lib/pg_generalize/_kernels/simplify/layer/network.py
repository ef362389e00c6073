"""Cuts the graph of a layer into borders at its nodes."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import EDGE_SLACK, coordinate_limits, is_world_map
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.layer.graph import AREA, LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members
from pg_generalize._kernels.simplify.metric import Metric
from pg_generalize._kernels.simplify.paths import ring_anchor

# The x of the antimeridian in SRID 6933, and in 3857, 3395 and 4087.
_PROJECTED_CUTS = (17_367_530.445161372, 20_037_508.342789244)


@cython.final
@cython.cclass
class BorderNetwork:
    """The borders do not depend on the order of the members, or on how they were written."""

    members: Members
    borders: Borders
    uses: IntList  # For each border, those of its edges in the graph.
    routes: IntList  # The borders of path p are `routes[route_starts[p]:route_starts[p + 1]]`.
    route_starts: IntList
    offsets: IntList  # For each path, how many edges it has before its first border starts.

    def __init__(self, members: Members, borders: Borders) -> None:
        self.members, self.borders = members, borders
        self.uses, self.routes = IntList(), IntList()
        self.route_starts, self.offsets = IntList(), IntList()
        self.route_starts.push(0)

    @cython.cfunc
    def first_route(self, member: cython.int) -> cython.int:
        """Where the member's borders start in `routes`."""
        return self.route_starts.items[self.members.first_path(member)]


@cython.cfunc
def trace_borders(graph: LayerGraph, is_node: Flags) -> BorderNetwork:
    """It adds to `is_node`. The network holds nothing of the graph, which is used up."""
    graph.trim()
    west_cut, east_cut = _cuts(graph.members)
    metric = graph.members.metric
    if metric is not None:
        west_cut, east_cut = -INFINITY, INFINITY
        _pin_seams(graph, is_node, metric)
    elif east_cut < INFINITY:
        _pin_cuts(graph, is_node, west_cut, east_cut)
    network = _BorderTracer(graph, is_node).network
    borders = network.borders
    borders.west_cut, borders.east_cut, borders.metric = west_cut, east_cut, metric
    # A barrier beyond ±180 does not lift the limits of longitude and latitude.
    west, south, east, north = graph.members.box()
    borders.widest_x, borders.widest_y = max(east, -west), max(north, -south)
    return network


@cython.cfunc
def _cuts(members: Members) -> tuple[cython.double, cython.double]:
    """The x of a world map's two edges, which are infinite for any other layer.

    A window cannot tell whether its layer is a world map, so it assumes the usual edges.
    """
    west, south, east, north = members.box()
    if is_world_map(east - west, max(-south, north)):
        return west, east
    if members.roles.size > 0:
        widest_x = max(east, -west)
        cut, _ = coordinate_limits(widest_x, max(-south, north))
        for projected in _PROJECTED_CUTS:
            if widest_x <= projected * (1 + 2 * EDGE_SLACK):
                cut = min(cut, max(projected, widest_x))
        return -cut, cut
    return -INFINITY, INFINITY


@cython.cfunc
def _pin_seams(graph: LayerGraph, is_node: Flags, metric: Metric) -> cython.void:
    """As `_pin_cuts`, where a chart says what its cuts are."""
    x, y = graph.places.x, graph.places.y
    for edge in range(graph.lows.size):
        poll()
        low, high = graph.lows.items[edge], graph.highs.items[edge]
        is_low: cython.bint = metric.is_on_seam(x[low], y[low])
        is_high: cython.bint = metric.is_on_seam(x[high], y[high])
        if is_low != is_high or x[low] != x[high]:
            is_node[low] |= is_low
            is_node[high] |= is_high


@cython.cfunc
def _pin_cuts(graph: LayerGraph, is_node: Flags, west: float, east: float) -> cython.void:
    """Keeps the ends of each cut through a world map, so that its sides meet on the globe."""
    places, slack = graph.places, EDGE_SLACK * (east - west)
    for edge in range(graph.lows.size):
        poll()
        low, high = graph.lows.items[edge], graph.highs.items[edge]
        if max(places.x[low] - places.x[high], places.x[high] - places.x[low]) > slack:
            is_node[low] |= not west + slack < places.x[low] < east - slack
            is_node[high] |= not west + slack < places.x[high] < east - slack


@cython.final
@cython.cclass
class _BorderTracer:
    graph: LayerGraph
    network: BorderNetwork
    is_node: Flags  # For each place.
    is_traced: Flags  # For each edge.
    edge_pairs: Ints  # At a place where two edges meet, one xor this gives the other.
    departures: Ints  # The border that leaves along edge e: 2e from its low end, 2e + 1 its high.

    def __init__(self, graph: LayerGraph, is_node: Flags) -> None:
        self.graph, self.is_node = graph, is_node
        edge_count = graph.lows.size
        self.is_traced = new_flags(edge_count)
        self.edge_pairs = new_ints(graph.places.count)
        self.departures = new_ints(2 * edge_count)
        for edge in range(edge_count):
            self.edge_pairs[graph.lows.items[edge]] ^= edge
            self.edge_pairs[graph.highs.items[edge]] ^= edge
        border_ends = 0
        for place in range(graph.places.count):
            border_ends += graph.degrees[place] * is_node[place]
        borders = Borders(edge_count + border_ends // 2 + graph.members.member_of.size)
        self.network = BorderNetwork(graph.members, borders)
        self.add_borders()
        for path in range(graph.members.shapes.path_count()):
            self.add_route(path)
            self.add_ring(path)

    @cython.cfunc
    def add_borders(self) -> cython.void:
        graph, borders = self.graph, self.network.borders
        for edge in range(graph.lows.size):
            poll()
            for end in range(2):
                place = graph.highs.items[edge] if end else graph.lows.items[edge]
                if self.is_node[place] and not self.is_traced[edge]:
                    self.trace(edge, place)
        for edge in range(graph.lows.size):
            if not self.is_traced[edge]:
                self.trace_loop(edge)
        for place in range(graph.places.count):
            if graph.degrees[place] == 0:  # A point stays on its side too.
                borders.add_vertex(graph.places.x[place], graph.places.y[place])
                borders.end_border(False)
                self.network.uses.push(0)

    @cython.cfunc
    def trace_loop(self, edge: cython.int) -> cython.void:
        """A loop without a node gets one at its anchor, as a ring of one geometry does."""
        graph, places = self.graph, self.graph.places
        loop = Points(16, 0)
        place = start = graph.lows.items[edge]
        while loop.count == 0 or place != start:
            loop.add_copy(places, place)
            place = self.across(edge, place)
            edge ^= self.edge_pairs[place]
        for _ in range(ring_anchor(loop, 0, loop.count)):
            place = self.across(edge, place)
            edge ^= self.edge_pairs[place]
        self.is_node[place] = True
        self.trace(edge, place)

    @cython.cfunc
    def across(self, edge: cython.int, place: cython.int) -> cython.int:
        poll()
        return self.graph.lows.items[edge] ^ self.graph.highs.items[edge] ^ place

    @cython.cfunc
    def trace(self, edge: cython.int, place: cython.int) -> cython.void:
        graph, borders = self.graph, self.network.borders
        self.departures[2 * edge + (place == graph.highs.items[edge])] = borders.count
        borders.add_vertex(graph.places.x[place], graph.places.y[place])
        while True:
            self.is_traced[edge] = True
            place = self.across(edge, place)
            borders.add_vertex(graph.places.x[place], graph.places.y[place])
            if self.is_node[place]:
                break
            edge ^= self.edge_pairs[place]
        self.departures[2 * edge + (place == graph.highs.items[edge])] = ~borders.count
        borders.end_border(graph.uses[edge] & AREA != 0)
        self.network.uses.push(graph.uses[edge])

    @cython.cfunc
    def add_route(self, path: cython.int) -> cython.void:
        graph, shapes, network = self.graph, self.graph.members.shapes, self.network
        edges_passed, offset = 0, -1
        for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
            poll()
            edge, place = graph.edge_of[vertex], graph.place_of[vertex]
            if edge == NONE:
                continue
            if self.is_node[place]:
                network.routes.push(self.departures[2 * edge + (place == graph.highs.items[edge])])
                if offset < 0:
                    offset = edges_passed
            edges_passed += 1
        network.route_starts.push(network.routes.size)
        network.offsets.push(max(offset, 0))

    @cython.cfunc
    def add_ring(self, path: cython.int) -> cython.void:
        """If the path is closed. That of a barrier needs no watching."""
        network, members, shapes = self.network, self.graph.members, self.graph.members.shapes
        first, end = shapes.path_start(path), shapes.path_stop(path)
        if end - first <= 3 or not shapes.points.coincide(first, end - 1):
            return
        direction = shapes.points.ring_direction(first, end)
        if direction != 0 and members.member_of.items[path] != members.barrier:
            for rank in range(network.route_starts.items[path], network.routes.size):
                network.borders.ring_borders.push(network.routes.items[rank])
            network.borders.end_ring(direction)
