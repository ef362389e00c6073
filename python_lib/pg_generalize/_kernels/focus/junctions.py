"""Makes whatever touches in a layer touch at a shared vertex, so that it moves as one.

Places within the reach of each other become one, and a place within the reach of an edge is
inserted there. Moved and rounded on its own, it would leave that edge. Crossings stay as they are.

`simplify.layer.snapping` will not do: it joins only neighbours, and leaves points where they are.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.focus.limits import check_size
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.keyed_lists import KeyedLists
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import LINE_STRING, Geometry
from pg_generalize._kernels.geometry.plane import nearest_t, squared_gap
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members, copy_point
from pg_generalize._kernels.simplify.layer.tidying import tidied

_MAX_ROUNDS: Final = 24


@cython.cfunc
def with_junctions(graph: LayerGraph, reach: float, work: Work) -> LayerGraph:
    is_untidy = new_flags(graph.members.count)
    needs_tidying = False
    for _ in range(_MAX_ROUNDS):
        finder = _JunctionFinder(graph, reach, work)
        if finder.has_merged or finder.stops.count() > 0:
            graph, needs_tidying = LayerGraph(finder.new_members(is_untidy)), True
        elif needs_tidying:
            # Only now, because a sliver may be inside out until its last vertex is matched.
            graph, needs_tidying = LayerGraph(_retidied(graph.members, is_untidy, reach)), False
        else:
            return graph
    raise LimitError(
        f"geoms has too many details finer than {reach:.1g} to match its borders",
        "Round it first with ST_ReducePrecision.",
    )


@cython.cfunc
def _retidied(old: Members, is_untidy: Flags, reach: float) -> Members:
    members = old.successor()
    for member in range(old.count):
        if old.kinds.items[member] == 0:
            members.add_empty()
            continue
        shape = old.shape(member)
        if is_untidy[member]:
            is_untidy[member] = False
            try:
                shape = tidied(shape, "")
            except InvalidInputError:
                raise _too_fine(old.name(member), reach) from None
            if shape.part_kinds.size == 0:
                raise _too_fine(old.name(member), reach)
        members.add(shape)
    return members


@cython.cfunc
def _too_fine(name: str, reach: float) -> InvalidInputError:
    return InvalidInputError(
        f"{name} is too thin to be moved: details finer than {reach:.1g} count as touching",
        "Leave out slivers, or round geoms first with ST_ReducePrecision.",
    )


@cython.final
@cython.cclass
class _JunctionFinder:
    """One round. It merges places if it can, and inserts only if not."""

    graph: LayerGraph
    reach: float
    work: Work
    has_merged: cython.bint
    merged: Groups
    stops: KeyedLists  # The places to insert in each edge.

    def __init__(self, graph: LayerGraph, reach: float, work: Work) -> None:
        self.graph, self.reach, self.work = graph, reach, work
        places = graph.places
        self.merged = Groups(places.count)
        self.stops = KeyedLists(graph.lows.size)
        linework = self._segments()
        index, nearby = PackedRtree(linework), IntList()
        for place in range(places.count):
            x, y = places.x[place], places.y[place]
            index.find(x - reach, y - reach, x + reach, y + reach, nearby)
            work.spend(4 * nearby.size)
            for rank in range(nearby.size):
                edge = nearby.items[rank]
                self._compare(place, edge, linework.starts.items[edge], linework.ends.items[edge])
            check_size(self.stops.values.size, 0)

    @cython.cfunc
    def _segments(self) -> Linework:
        """The edges, and then a segment without length for each place that has none."""
        graph, linework = self.graph, Linework(0, 0)
        linework.points = graph.places
        for edge in range(graph.lows.size):
            linework.add_segment(graph.lows.items[edge], graph.highs.items[edge])
        for place in range(graph.places.count):
            if graph.degrees[place] == 0:
                linework.add_box(place, place)
        return linework

    @cython.cfunc
    def _compare(
        self, place: cython.int, edge: cython.int, low: cython.int, high: cython.int
    ) -> cython.void:
        if place != low and self._is_near(place, low, low):
            self.has_merged |= self.merged.join(place, low)
        if place != high and self._is_near(place, high, high):
            self.has_merged |= self.merged.join(place, high)
        if not self.has_merged and place not in (low, high) and self._is_near(place, low, high):
            self.stops.add(edge, place)

    @cython.cfunc
    def _is_near(self, place: cython.int, low: cython.int, high: cython.int) -> cython.bint:
        """In units of the reach, so that no square underflows."""
        places, reach = self.graph.places, self.reach
        x, y = (places.x[place] - places.x[low]) / reach, (places.y[place] - places.y[low]) / reach
        dx, dy = (places.x[high] - places.x[low]) / reach, (places.y[high] - places.y[low]) / reach
        return squared_gap(x, y, dx, dy) < 1

    @cython.cfunc
    def new_members(self, has_changed: Flags) -> Members:
        old = self.graph.members
        members = old.successor()
        for member in range(old.count):
            if old.kinds.items[member] == 0:
                members.add_empty()
                continue
            shape = old.blank(member)
            for part in range(old.first_part(member), old.first_part(member + 1)):
                has_changed[member] |= self._add_part(part, shape)
            members.add(shape)
            check_size(members.shapes.points.count, 0)
        return members

    @cython.cfunc
    def _add_part(self, part: cython.int, shape: Geometry) -> cython.bint:
        """Returns whether it has changed. A line that merging makes a point is left out."""
        graph, shapes, points = self.graph, self.graph.members.shapes, shape.points
        kind, first = shapes.part_kinds.items[part], points.count
        has_changed: cython.bint = False
        had_length: cython.bint = False
        has_length: cython.bint = False
        for path in range(shapes.part_start(part), shapes.part_stop(part)):
            for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
                added = copy_point(shapes.points, vertex, points)
                place, edge = self.merged.find(graph.place_of[vertex]), graph.edge_of[vertex]
                points.x[added], points.y[added] = graph.places.x[place], graph.places.y[place]
                has_changed |= place != graph.place_of[vertex]
                had_length |= edge != NONE
                has_length |= not points.coincide(first, added)
                if edge != NONE and not self.has_merged and self.stops.latest[edge] != 0:
                    self._add_stops(vertex, points)
                    has_changed = True
            if kind == LINE_STRING and had_length and not has_length:
                points.count = first
            shape.end_path()
        shape.end_part(kind)
        return has_changed

    @cython.cfunc
    def _add_stops(self, segment: cython.int, points: Points) -> cython.void:
        """They take Z and M from the segment, and are in the same order for all who share it."""
        graph, places, reach = self.graph, self.graph.places, self.reach
        edge = graph.edge_of[segment]
        low, high = graph.lows.items[edge], graph.highs.items[edge]
        dx, dy = (places.x[high] - places.x[low]) / reach, (places.y[high] - places.y[low]) / reach
        stops: list[tuple[float, int]] = []
        entry = self.stops.latest[edge]
        while entry != 0:
            self.work.spend(32)
            stop: cython.int = self.stops.values.items[entry]
            x, y = places.x[stop] - places.x[low], places.y[stop] - places.y[low]
            stops.append((nearest_t(x / reach, y / reach, dx, dy), stop))
            entry = self.stops.earlier.items[entry]
        is_forward: cython.bint = graph.place_of[segment] == low
        stops.sort(reverse=not is_forward)
        source = graph.members.shapes.points
        for t, stop in stops:
            added = points.add(places.x[stop], places.y[stop])
            points.interpolate_extras(
                added, source, segment, segment + 1, t if is_forward else 1 - t
            )
