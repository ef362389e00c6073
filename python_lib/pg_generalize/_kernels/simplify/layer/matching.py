"""Gives neighbours the same vertices at the widest reach that works, and cuts them into borders."""

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.simplify.layer.graph import LayerGraph
from pg_generalize._kernels.simplify.layer.lone_members import find_lone_members
from pg_generalize._kernels.simplify.layer.members import Members
from pg_generalize._kernels.simplify.layer.network import BorderNetwork, trace_borders
from pg_generalize._kernels.simplify.layer.overlaps import (
    find_overlap,
    has_overlap,
    may_overlap_by_hairs,
)
from pg_generalize._kernels.simplify.layer.pins import EdgePins, find_nodes
from pg_generalize._kernels.simplify.layer.snapping import snapped

# Neighbours meet within the first of these shares of the extent. The others are for a layer with
# details so fine that snapping would ruin them.
_REACHES = (1e-9, 1e-12, 1e-15)


@cython.cfunc
def coverage_network(members: Members) -> BorderNetwork:
    """Raises an error if polygons overlap."""
    reaches = matching_reaches(members)
    members.is_alone = find_lone_members(members, reaches[0])
    graph = _coverage(LayerGraph(members), reaches)
    return trace_borders(graph, find_nodes(graph))


@cython.cfunc
def layer_network(members: Members, barriers: Geometry | None) -> BorderNetwork:
    """The same for members that are a coverage. Others keep their overlaps."""
    reaches = matching_reaches(members)
    members.is_alone = find_lone_members(members, reaches[0])
    pins = _matched(LayerGraph(members), reaches)
    if barriers is not None:
        members, is_coverage = pins.graph.members, not pins.has_contact
        del pins
        members.barrier, members.is_alone = members.count, IntList()
        members.add(barriers)
        pins = EdgePins(LayerGraph(members), reaches[0], is_coverage)
    return trace_borders(pins.graph, pins.is_node)


@cython.cfunc
def matching_reaches(members: Members) -> list[float]:
    west, south, east, north = members.box()
    extent = max(east - west, north - south)
    rounding = 4 * DBL_EPSILON * max(east, -west, north, -south)
    return sorted({max(share * extent, rounding) for share in _REACHES}, reverse=True)


@cython.cfunc
def _matched(given: LayerGraph, reaches: list[float]) -> EdgePins:
    graph: LayerGraph | None = None
    for reach in [*reaches, 0.0]:
        if graph is None:
            graph = snapped(given, reach, False)
    if graph is None:
        return EdgePins(given, reaches[0], False)
    if _is_cheaply_a_coverage(graph):
        return EdgePins(graph, reaches[0], True)
    pins = EdgePins(graph, reaches[0], False)
    members = graph.members
    if pins.has_deep_crossing or members.has_lines or not (pins.has_contact or members.moved > 0):
        return pins
    # What is left may be a coverage with hairs, and gets what the strict function would give it.
    if pins.has_contact and members.roles.size == 0 and not has_overlap(graph):
        return EdgePins(graph, reaches[0], True)
    if not may_overlap_by_hairs(graph, reaches[0]):
        return pins
    try:
        graph = _coverage(given, reaches)
    except InvalidInputError:
        return pins
    return EdgePins(graph, reaches[0], members.roles.size == 0)


@cython.cfunc
def _is_cheaply_a_coverage(graph: LayerGraph) -> cython.bint:
    """Where few edges are open, to triangulate those is cheaper than to compare all."""
    members = graph.members
    if not members.is_area or members.roles.size > 0:
        return False
    if members.filled_count < 2:
        return True
    open_count: cython.int = 0
    for edge in range(graph.lows.size):
        open_count += graph.is_open(edge)
    return 4 * open_count < graph.lows.size and not has_overlap(graph)


@cython.cfunc
def _coverage(given: LayerGraph, reaches: list[float]) -> LayerGraph:
    if given.places.count == 0:
        return given
    first_error = None
    for reach in [*reaches, 0.0]:
        graph = snapped(given, reach, False)
        if graph is None:
            continue
        error = find_overlap(graph)
        if error is None:
            return graph
        first_error = first_error or error
        if graph.members.moved == 0:
            break
    assert first_error is not None
    graph = None  # Frees it.
    return _without_slivers(given, reaches, first_error)


@cython.cfunc
def _without_slivers(
    given: LayerGraph, reaches: list[float], overlap: InvalidInputError
) -> LayerGraph:
    """Overlays leave hairs and slivers that no neighbour can be matched to. They have to go."""
    loss = None
    for reach in reaches:
        graph = snapped(given, reach, True)
        if graph is None:
            continue
        error = find_overlap(graph)
        if error is not None:
            raise loss or error
        lost = _lost_member(given.members, graph.members)
        if lost is None:
            return graph
        loss = InvalidInputError(
            f"{overlap.message}, and {lost} is too thin to be matched to its neighbours",
            "ST_SimplifyLayer(geoms, tolerance) keeps it. Or leave out slivers: members whose area "
            f"is below {reaches[0]:.1g} times their perimeter.",
        )
    raise loss or overlap


@cython.cfunc
def _lost_member(before: Members, after: Members) -> str | None:
    for member in range(before.count):
        had_parts = before.first_part(member) < before.first_part(member + 1)
        if had_parts and after.first_part(member) == after.first_part(member + 1):
            return before.name(member)
    return None
