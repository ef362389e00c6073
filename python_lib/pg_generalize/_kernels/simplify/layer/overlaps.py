"""Finds two polygons that overlap, exactly.

The number of members that cover a point is the winding number of all their rings. An edge with a
polygon on each side adds nothing to it, so only the open edges are triangulated.
"""

from math import fsum

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.simplify.layer.graph import OF_ALONE, LayerGraph


@cython.cfunc
def find_overlap(graph: LayerGraph) -> InvalidInputError | None:
    """The error to raise, or None."""
    if not graph.members.is_area or graph.members.filled_count < 2:
        return None
    segments = IntList()
    triangulation = _triangulated(graph, segments)
    if triangulation.crossing is not None:
        x, y = triangulation.crossing
        return _crossing_error(graph, segments, x, y)
    largest = _largest_overlap(triangulation)
    return None if largest == NONE else _cover_error(graph, triangulation.mesh, largest)


@cython.cfunc
def has_overlap(graph: LayerGraph) -> cython.bint:
    triangulation = _triangulated(graph, IntList())
    return triangulation.crossing is not None or _largest_overlap(triangulation) != NONE


@cython.cfunc
def may_overlap_by_hairs(graph: LayerGraph, reach: float) -> cython.bint:
    """Whether edges cross, or else there are overlaps and the largest is thinner than the reach."""
    triangulation = _triangulated(graph, IntList())
    if triangulation.crossing is not None:
        return True
    mesh, largest = triangulation.mesh, _largest_overlap(triangulation)
    if largest == NONE:
        return False
    a, b, c = mesh.origin[3 * largest], mesh.origin[3 * largest + 1], mesh.origin[3 * largest + 2]
    return mesh.area(largest) < reach * (mesh.points.distance(a, b) + mesh.points.distance(a, c))


@cython.cfunc
def _triangulated(graph: LayerGraph, segments: IntList) -> Triangulation:
    """Of the rings' open segments, which it lists in `segments`. Lone members overlap nothing."""
    points, area_sides = graph.members.shapes.points, graph.members.area_sides
    linework = Linework(0, 0)
    for segment in range(points.count):
        poll()
        side, edge = area_sides.items[graph.path_of[segment]], graph.edge_of[segment]
        if side != 0 and edge != NONE and graph.is_open(edge) and not graph.uses[edge] & OF_ALONE:
            is_backward: cython.bint = side < 0
            start = linework.points.add_copy(points, segment + is_backward)
            linework.add_segment(start, linework.points.add_copy(points, segment + 1 - is_backward))
            segments.push(segment)
    return Triangulation(linework)


@cython.cfunc
def _largest_overlap(triangulation: Triangulation) -> cython.int:
    """A triangle, or NONE."""
    mesh, winding = triangulation.mesh, triangulation.winding_numbers()
    largest: cython.int = NONE
    for triangle in range(mesh.triangle_count):
        poll()
        if winding[triangle] > 1 and (largest == NONE or mesh.area(triangle) > mesh.area(largest)):
            largest = triangle
    return largest


@cython.cfunc
def _crossing_error(graph: LayerGraph, segments: IntList, x: float, y: float) -> InvalidInputError:
    """Rounding leaves a crossing inside the boxes of both segments."""
    points, member_of = graph.members.shapes.points, graph.members.member_of
    seen = IntList()
    for rank in range(segments.size):
        a = segments.items[rank]
        if not (
            min(points.x[a], points.x[a + 1]) <= x <= max(points.x[a], points.x[a + 1])
            and min(points.y[a], points.y[a + 1]) <= y <= max(points.y[a], points.y[a + 1])
        ):
            continue
        for earlier in range(seen.size):
            poll()
            b = seen.items[earlier]
            if points.segments_cross(a, a + 1, b, b + 1):
                xs = [points.x[a], points.x[a + 1], points.x[b], points.x[b + 1]]
                ys = [points.y[a], points.y[a + 1], points.y[b], points.y[b + 1]]
                x, y = rational.line_crossing(xs, ys)
                first, second = member_of.items[graph.path_of[b]], member_of.items[graph.path_of[a]]
                return _error(graph, first, second, x, y)
        seen.push(a)
    raise AssertionError("no two segments cross there")


@cython.cfunc
def _cover_error(graph: LayerGraph, mesh: Mesh, triangle: cython.int) -> InvalidInputError:
    """Asks which members cover the triangle's centroid. A sliver may hold no rounded point."""
    points, members = graph.members.shapes.points, graph.members
    xs = [mesh.points.x[mesh.origin[3 * triangle + corner]] for corner in range(3)]
    ys = [mesh.points.y[mesh.origin[3 * triangle + corner]] for corner in range(3)]
    y: float = sum(ys) / 3
    margin: float = 4 * DBL_EPSILON * max(max(ys), -min(ys)) + 1e-300
    is_covering = new_flags(members.count)
    for a in range(points.count):
        poll()
        if (
            graph.edge_of[a] != NONE
            and min(points.y[a], points.y[a + 1]) <= y + margin
            and max(points.y[a], points.y[a + 1]) >= y - margin
            and _passes_east(
                [points.x[a], points.x[a + 1], *xs], [points.y[a], points.y[a + 1], *ys]
            )
        ):
            is_covering[members.member_of.items[graph.path_of[a]]] ^= 1
    covering = [member for member in range(members.count) if is_covering[member]]
    return _error(graph, covering[0], covering[1], sum(xs) / 3, y)


@cython.cfunc
def _passes_east(xs: list[float], ys: list[float]) -> cython.bint:
    """Whether the segment of the first two points is east of the centroid of the other three."""
    is_a_above: cython.bint = fsum([-ys[0]] * 3 + ys[2:]) < 0
    is_b_above: cython.bint = fsum([-ys[1]] * 3 + ys[2:]) < 0
    if is_a_above == is_b_above:
        return False
    # The triangles that the segment makes with the three points add up to three with the centroid.
    tour = [0, 1, 2, 0, 1, 3, 0, 1, 4]
    side = rational.area_sign([xs[at] for at in tour], [ys[at] for at in tour])
    return side == (1 if is_b_above else -1)


@cython.cfunc
def _error(
    graph: LayerGraph, first: cython.int, second: cython.int, x: float, y: float
) -> InvalidInputError:
    return InvalidInputError(
        f"geoms is not a coverage: {graph.members.name(first)} and {graph.members.name(second)} "
        f"overlap at POINT({describe(x)} {describe(y)})",
        "ST_SimplifyLayer(geoms, tolerance) takes members that overlap, and its argument snap "
        "closes thin overlaps. Or cut one out of the other with ST_Difference.",
    )
