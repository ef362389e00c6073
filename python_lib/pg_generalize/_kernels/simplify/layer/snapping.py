"""Gives neighbours the same vertices where they meet within a small distance, the reach.

Places that nearly coincide become one, and a place on a neighbour's edge is inserted there. A ring
or line is never joined to itself that way, so slivers and narrow necks survive. Thorough snapping
makes no such exception: whatever is thinner than the reach collapses, and loses its area.
Points and FINISHED members never change, and others only where they meet an OWN member.
"""

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import sqrt

from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.index.strip_tree import StripTree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POINT, Geometry
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.sorting import identity
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import (
    LINE,
    OF_ALONE,
    OF_FINISHED,
    OF_OWN,
    LayerGraph,
)
from pg_generalize._kernels.simplify.layer.members import Members, copy_point
from pg_generalize._kernels.simplify.layer.tidying import tidied

_MAX_ROUNDS: Final = 8
# Counted in comparisons of a place with an edge.
_BASE_WORK: Final[cython.longlong] = 100_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 1000
# After this many comparisons for each edge, the edges look for the places instead.
_SWAP_AFTER: Final[cython.longlong] = 64
_MAX_INSERTED: Final = 2_000_000


@cython.cfunc
def snapped(graph: LayerGraph, reach: float, is_thorough: cython.bint) -> LayerGraph | None:
    """The new graph, or None if snapping ruins a member."""
    room = _MAX_INSERTED
    if not graph.members.has_lines and graph.members.filled_count < 2:
        return graph
    for rounds in range(_MAX_ROUNDS):
        snapper = _Snapper(graph, reach, room, is_thorough)
        snapper.search()
        if not snapper.has_merged and snapper.stops.count == 0:
            del snapper
            return _tidied_graph(graph.members) if is_thorough and rounds > 0 else graph
        members = snapper.new_members()
        if members is None:
            break
        room = snapper.room
        del snapper
        graph = LayerGraph(members)
    return None


@cython.cfunc
def _tidied_graph(old: Members) -> LayerGraph | None:
    """A sliver may be inside out until its last vertex has been snapped, so this comes last."""
    members = old.successor()
    for member in range(old.count):
        if old.kinds.items[member] == 0:
            members.add_empty()
            continue
        try:
            members.add(tidied(old.shape(member), ""))
        except InvalidInputError:
            return None
    return LayerGraph(members)


@cython.final
@cython.cclass
class _Lists:
    """A linked list of numbers for each key. A link is 1 + an index of `values`, or 0 for none."""

    count: cython.int
    latest: Ints  # For each key, the link to its last value.
    values: IntList
    earlier: IntList  # For each value, the link to the one before.

    def __init__(self, keys: cython.int) -> None:
        self.count = 0
        self.latest = new_ints(keys)
        self.values = IntList()
        self.earlier = IntList()

    @cython.cfunc
    def add(self, key: cython.int, value: cython.int) -> cython.void:
        self.earlier.push(self.latest[key])
        self.latest[key] = self.count = self.values.push(value) + 1

    @cython.cfunc
    @cython.exceptval(-1)
    def has(self, key: cython.int) -> cython.bint:
        return self.latest[key] > 0

    @cython.cfunc
    def read(self, key: cython.int, found: IntList) -> cython.void:
        found.size = 0
        link = self.latest[key]
        while link > 0:
            poll()
            found.push(self.values.items[link - 1])
            link = self.earlier.items[link - 1]


@cython.final
@cython.cclass
class _Snapper:
    """One round. It merges places if it can, and inserts only if not."""

    graph: LayerGraph
    reach: float
    is_thorough: cython.bint
    moved: float  # No place goes farther in this round.
    has_merged: cython.bint
    targets: Ints  # Where each place goes.
    stops: _Lists  # The places to insert in each edge.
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
        self.stops = _Lists(graph.lows.size)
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
        edges_near: _Lists | None = None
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
                if not self.has_merged and self.stops.count <= self.room:
                    self.insert(place, near)

    @cython.cfunc
    def passing_edges(self, is_exposed: Flags, edges: IntList) -> _Lists | None:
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
        edges_near = _Lists(places.count)
        for rank in range(edges.size):
            edge = edges.items[rank]
            low, high = graph.lows.items[edge], graph.highs.items[edge]
            tree.seek(places.x[low], places.y[low], places.x[high], places.y[high], reach)
            while (found := tree.next_found()) != NONE:
                place = tree.owners.items[found]
                if self.is_near(place, edge):
                    edges_near.add(place, edge)
            if tree.visits > self.work.left() or edges_near.count > _MAX_INSERTED:
                return None
        return edges_near

    @cython.cfunc
    @cython.exceptval(-1)
    def is_near(self, place: cython.int, edge: cython.int) -> cython.bint:
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        return place not in (low, high) and self.gap(place, edge) < self.reach * self.reach

    @cython.cfunc
    @cython.exceptval(-2)
    def gap(self, place: cython.int, edge: cython.int) -> float:
        """The squared distance, or -1 for a place that is exactly on the edge."""
        places = self.graph.places
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        if places.is_straight(low, place, high):
            return -1
        x, y = places.x[low], places.y[low]
        return squared_gap(
            places.x[place] - x, places.y[place] - y, places.x[high] - x, places.y[high] - y
        )

    @cython.cfunc
    def mark_paths(self, place: cython.int, target: cython.int) -> cython.void:
        graph = self.graph
        for rank in range(graph.visit_starts.items[place], graph.visit_starts.items[place + 1]):
            self.passes[graph.path_of[graph.visits[rank]]] = target + 1

    @cython.cfunc
    @cython.exceptval(-1)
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
    @cython.exceptval(-1)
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
    @cython.exceptval(-1)
    def is_beside(self, place: cython.int, edge: cython.int) -> cython.bint:
        low, high = self.graph.lows.items[edge], self.graph.highs.items[edge]
        places = self.graph.places
        return (
            places.nearest_t(low, high, places.x[place], places.y[place]) > 0
            and places.nearest_t(high, low, places.x[place], places.y[place]) > 0
        )

    @cython.cfunc
    @cython.exceptval(-1)
    def closes_loop(self, place: cython.int, edge: cython.int) -> cython.bint:
        """Whether a line ends on an edge of its own, and has not just turned back along it."""
        graph = self.graph
        if graph.degrees[place] != 1:
            return False
        vertex = graph.visits[graph.visit_starts.items[place]]
        steps = graph.segments.items[edge] - vertex
        return not -2 <= steps <= 1

    @cython.cfunc
    def new_members(self) -> Members | None:
        if self.stops.count > self.room and not self.has_merged:
            raise _too_many_junctions()
        old = self.graph.members
        members = old.successor()
        members.moved += self.moved
        for member in range(old.count):
            if old.kinds.items[member] == 0:
                members.add_empty()
                continue
            shape = old.blank(member)
            has_changed: cython.bint = False
            for part in range(old.first_part(member), old.first_part(member + 1)):
                kind = old.shapes.part_kinds.items[part]
                for path in range(old.shapes.part_start(part), old.shapes.part_stop(part)):
                    has_changed = self.add_path(path, shape, kind != POINT) or has_changed
                shape.end_part(kind)
            if has_changed and old.is_area and not self.is_thorough:
                part_count, path_count = shape.part_kinds.size, shape.path_count()
                try:
                    shape = tidied(shape, "")
                except InvalidInputError:
                    return None
                if shape.part_kinds.size < part_count or shape.path_count() < path_count:
                    return None
            members.add(shape)
        return members

    @cython.cfunc
    @cython.exceptval(-1)
    def add_path(self, path: cython.int, shape: Geometry, may_move: cython.bint) -> cython.bint:
        """Returns whether the path has changed."""
        graph, shapes, points = self.graph, self.graph.members.shapes, shape.points
        has_changed: cython.bint = False
        for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
            added = copy_point(shapes.points, vertex, points)
            place = self.targets[graph.place_of[vertex]]
            if may_move and place != graph.place_of[vertex]:
                points.x[added], points.y[added] = graph.places.x[place], graph.places.y[place]
                has_changed = True
            edge = graph.edge_of[vertex]
            if edge != NONE and self.stops.has(edge) and not self.has_merged:
                self.add_stops(vertex, points)
                has_changed = True
        shape.end_path()
        return has_changed

    @cython.cfunc
    def add_stops(self, segment: cython.int, points: Points) -> cython.void:
        """They take Z and M from the segment, and are in the same order for all who share it."""
        graph, places, source = self.graph, self.graph.places, self.graph.members.shapes.points
        edge = graph.edge_of[segment]
        low, high = graph.lows.items[edge], graph.highs.items[edge]
        x_sign = 1 if places.x[low] < places.x[high] else -1
        y_sign = 1 if places.y[low] < places.y[high] else -1
        stops = []
        found = IntList()
        self.stops.read(edge, found)
        for rank in range(found.size):
            stop = found.items[rank]
            t = places.nearest_t(low, high, places.x[stop], places.y[stop])
            stops.append((t, x_sign * places.x[stop], y_sign * places.y[stop]))
        self.room -= len(stops)
        if self.room < 0:
            raise _too_many_junctions()
        stops.sort(reverse=graph.place_of[segment] == high)
        between = Points(2 + len(stops), source.extra_count)
        between.add_copy(source, segment)
        between.add_copy(source, segment + 1)
        for _, x, y in stops:
            copy_point(between, between.add_on_segment(x_sign * x, y_sign * y, 0, 1), points)


@cython.cfunc
def _too_many_junctions() -> LimitError:
    return LimitError(
        f"geoms has more than {_MAX_INSERTED} vertices that lie on a neighbour's edge",
        "Give neighbours the same vertices first, with ST_Snap.",
    )
