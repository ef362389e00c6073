"""The outer and the inner side of polygons."""

import cython

from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.half_edges import following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.simplifier import simplify_guide
from pg_generalize._kernels.simplify.paths import ring_key


@cython.cfunc
def simplified_rings(guide: Guide, is_inner: cython.bint, is_fitted: cython.bint) -> Linework:
    """With the area on their left."""
    draft = simplify_guide(guide, is_fitted)
    linework = Linework(draft.chain.count, guide.points.extra_count)
    for ring in range(draft.starts.size - 1):
        first = linework.points.count
        for vertex in range(draft.first(ring), draft.last(ring)):
            guide.add_vertex(draft.chain, vertex, linework.points)
        before = linework.points.count - 1
        for point in range(first, linework.points.count):
            linework.add_segment(before if is_inner else point, point if is_inner else before)
            before = point
    return linework


@cython.cfunc
def trace_rings(traced: Geometry, rings: Linework, touches: Points) -> cython.void:
    """Nests the rings, and splits those that touch themselves.

    An edge that runs through one of `touches` gets a vertex there. Without it, GEOS 3.14 finds
    that neither the input nor the result covers the other.
    """
    for touch in range(touches.count):
        rings.points.add_copy(touches, touch)
    triangulation = Triangulation(rings)
    assert triangulation.crossing is None
    winding = triangulation.winding_numbers()
    inside = new_flags(len(winding))
    for triangle in range(len(winding)):
        assert 0 <= winding[triangle] <= 1
        inside[triangle] = winding[triangle]
    add_polygons(traced, Region(triangulation.mesh, inside))


@cython.cfunc
def straight_touches(region: Region) -> Points:
    """The places where one ring touches a straight run of another."""
    mesh = region.mesh
    passes = new_flags(mesh.points.count)
    for edge in range(3 * mesh.triangle_count):
        if region.is_boundary(edge) and passes[mesh.origin[edge]] < 2:
            passes[mesh.origin[edge]] += 1
    touches = Points(0, mesh.points.extra_count)
    for edge in range(3 * mesh.triangle_count):
        poll()
        if not _parts_sides(region, edge) or passes[mesh.target(edge)] < 2:
            continue
        ahead = following(edge)
        while not _parts_sides(region, ahead):
            ahead = following(mesh.twin[ahead])
        if mesh.points.is_straight(mesh.origin[edge], mesh.origin[ahead], mesh.target(ahead)):
            touches.add_copy(mesh.points, mesh.origin[ahead])
    return touches


@cython.cfunc
def _parts_sides(region: Region, edge: cython.int) -> cython.bint:
    """Whether it is on the boundary, in either direction."""
    return region.inside[triangle_of(edge)] != region.inside[triangle_of(region.mesh.twin[edge])]


@cython.cfunc
def count_corners(region: Region) -> cython.int:
    """The turns of the boundary: fewer than the points of any polygons with this area."""
    mesh = region.mesh
    count: cython.int = 0
    for edge in range(3 * mesh.triangle_count):
        if region.is_boundary(edge):
            poll()
            ahead = following(edge)
            while not region.is_boundary(ahead):
                ahead = following(mesh.twin[ahead])
            count += (
                mesh.points.turn(mesh.origin[edge], mesh.origin[ahead], mesh.target(ahead)) != 0
            )
    return count


@cython.cfunc
def add_as_given(result: Geometry, traced: Geometry, given: Geometry) -> cython.void:
    """Rings that are unchanged are written as they were. The rest follow the first given shell."""
    rings: dict[object, int] = {}
    direction = 0
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] == POLYGON:
            for path in range(given.part_start(part), given.part_stop(part)):
                poll()
                first, end = given.path_start(path), given.path_stop(path)
                rings[ring_key(given.points, first, end)] = path
                if direction == 0:
                    direction = given.points.ring_direction(first, end)
    for part in range(traced.part_kinds.size):
        for path in range(traced.part_start(part), traced.part_stop(part)):
            points, is_reversed = traced.points, cython.cast(cython.bint, direction < 0)
            first, end = traced.path_start(path), traced.path_stop(path)
            match: cython.int = rings.get(ring_key(points, first, end), -1)
            if match >= 0:
                start, stop = given.path_start(match), given.path_stop(match)
                if _is_same_ring(points, first, end, given.points, start, stop):
                    points, first, end, is_reversed = given.points, start, stop, False
            for point in range(first, end):
                poll()
                result.points.add_copy(points, first + end - 1 - point if is_reversed else point)
            result.end_path()
        result.end_part(POLYGON)


@cython.cfunc
def _is_same_ring(
    points: Points,
    first: cython.int,
    end: cython.int,
    others: Points,
    start: cython.int,
    stop: cython.int,
) -> cython.bint:
    """From any start, in either direction."""
    count = end - first - 1
    if stop - start - 1 != count or not others.coincide(start, stop - 1):
        return False
    shift = 0
    while shift < count and not (
        others.x[start + shift] == points.x[first] and others.y[start + shift] == points.y[first]
    ):
        shift += 1
    for step in range(-1, 2, 2):
        for index in range(count):
            other = start + (shift + count + step * index) % count
            if (
                others.x[other] != points.x[first + index]
                or others.y[other] != points.y[first + index]
            ):
                break
        else:
            return True
    return False
