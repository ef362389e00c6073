"""Gives neighbours the same vertices where they meet within a small distance, the reach.

Places that nearly coincide become one, and a place on a neighbour's edge is inserted there. A ring
or line is never joined to itself that way, so slivers and narrow necks survive. Thorough snapping
makes no such exception: whatever is thinner than the reach collapses, and loses its area.
Points and FINISHED members never change, and others only where they meet an OWN member.
"""

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.model import POINT, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.members import Members, copy_point
from pg_generalize._kernels.simplify.layer.snap_finder import MAX_INSERTED, SnapFinder
from pg_generalize._kernels.simplify.layer.tidying import tidied

_MAX_ROUNDS: Final = 8


@cython.cfunc
def snapped(graph: LayerGraph, reach: float, is_thorough: cython.bint) -> LayerGraph | None:
    """The new graph, or None if snapping ruins a member."""
    room = MAX_INSERTED
    if not graph.members.has_lines and graph.members.filled_count < 2:
        return graph
    for rounds in range(_MAX_ROUNDS):
        finder = SnapFinder(graph, reach, room, is_thorough)
        finder.search()
        if not finder.has_merged and finder.stops.count() == 0:
            del finder
            return _tidied_graph(graph.members) if is_thorough and rounds > 0 else graph
        members = _new_members(finder)
        if members is None:
            break
        room = finder.room
        del finder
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


@cython.cfunc
def _new_members(finder: SnapFinder) -> Members | None:
    if finder.stops.count() > finder.room and not finder.has_merged:
        raise _too_many_junctions()
    old = finder.graph.members
    members = old.successor()
    members.moved += finder.moved
    for member in range(old.count):
        if old.kinds.items[member] == 0:
            members.add_empty()
            continue
        shape = old.blank(member)
        has_changed: cython.bint = False
        for part in range(old.first_part(member), old.first_part(member + 1)):
            kind = old.shapes.part_kinds.items[part]
            for path in range(old.shapes.part_start(part), old.shapes.part_stop(part)):
                has_changed = _add_path(finder, path, shape, kind != POINT) or has_changed
            shape.end_part(kind)
        if has_changed and old.is_area and not finder.is_thorough:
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
def _add_path(
    finder: SnapFinder, path: cython.int, shape: Geometry, may_move: cython.bint
) -> cython.bint:
    """Returns whether the path has changed."""
    graph, shapes, points = finder.graph, finder.graph.members.shapes, shape.points
    has_changed: cython.bint = False
    for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
        added = copy_point(shapes.points, vertex, points)
        place = finder.targets[graph.place_of[vertex]]
        if may_move and place != graph.place_of[vertex]:
            points.x[added], points.y[added] = graph.places.x[place], graph.places.y[place]
            has_changed = True
        edge = graph.edge_of[vertex]
        if edge != NONE and finder.stops.latest[edge] != 0 and not finder.has_merged:
            _add_stops(finder, vertex, points)
            has_changed = True
    shape.end_path()
    return has_changed


@cython.cfunc
def _add_stops(finder: SnapFinder, segment: cython.int, points: Points) -> cython.void:
    """They take Z and M from the segment, and are in the same order for all who share it."""
    graph, places, source = finder.graph, finder.graph.places, finder.graph.members.shapes.points
    edge = graph.edge_of[segment]
    low, high = graph.lows.items[edge], graph.highs.items[edge]
    x_sign = 1 if places.x[low] < places.x[high] else -1
    y_sign = 1 if places.y[low] < places.y[high] else -1
    stops = []
    found = IntList()
    finder.stops.read(edge, found)
    for rank in range(found.size):
        stop = found.items[rank]
        t = places.nearest_t(low, high, places.x[stop], places.y[stop])
        stops.append((t, x_sign * places.x[stop], y_sign * places.y[stop]))
    finder.room -= len(stops)
    if finder.room < 0:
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
        f"geoms has more than {MAX_INSERTED} vertices that lie on a neighbour's edge",
        "Give neighbours the same vertices first, with ST_Snap.",
    )
