"""Writes a draft out as polygons, with Z and M."""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.buildings.draft import Draft
from pg_generalize._kernels.buildings.footprint import Footprint, is_corner
from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points


@cython.cfunc
def polygons_of(draft: Draft) -> Geometry:
    """Each ring starts at its least corner, as those of an outline do."""
    footprint, corners = draft.walls.footprint, draft.corners
    outline = footprint.outline
    result = outline.blank(outline.kind, draft.order.size)
    origins = _origins(footprint)
    for part in range(outline.part_kinds.size):
        for ring in range(outline.part_start(part), outline.part_stop(part)):
            corner = draft.least_corner(ring)
            for _ in range(draft.stop(ring) - draft.start(ring) + 1):
                poll()
                result.points.add(corners.x[corner] + 0.0, corners.y[corner] + 0.0)  # No -0.
                if outline.points.extra_count > 0:
                    _give_extras(result.points, draft, ring, corner, origins)
                corner = draft.after(ring, corner)
            result.end_path()
        result.end_part(POLYGON)
    return result


@cython.cfunc
def _origins(footprint: Footprint) -> Ints:
    """For each of its points, the vertex of the outline. Only Z and M need them."""
    outline = footprint.outline
    if outline.points.extra_count == 0:
        return new_ints(0)
    origins = new_ints(footprint.points.count)
    count = 0
    for ring in range(outline.path_count()):
        for vertex in range(outline.path_start(ring), outline.path_stop(ring)):
            if is_corner(outline, ring, vertex):
                origins[count] = vertex
                count += 1
    return origins


@cython.cfunc
def _give_extras(
    points: Points, draft: Draft, ring: cython.int, corner: cython.int, origins: Ints
) -> cython.void:
    """Gives the last point those of the nearest point on the edges of its corner's stretch."""
    walls, outline = draft.walls, draft.walls.footprint.outline
    source, x, y = outline.points, draft.corners.x[corner], draft.corners.y[corner]
    first, second = draft.wall_into(ring, corner), draft.order.items[corner]
    vertex = nearest = _vertex_at(draft, first, origins)
    count = _vertex_at(draft, second, origins) - vertex + 1
    if walls.is_own:
        count += origins[walls.edge(second) + 1] - origins[walls.edge(second)] - 1
    if second < first:
        count += outline.path_stop(ring) - 1 - outline.path_start(ring)
    least: float = INFINITY
    for _ in range(count):
        poll()
        ax, ay = source.x[vertex], source.y[vertex]
        distance = segment_distance(ax, ay, source.x[vertex + 1], source.y[vertex + 1], x, y)
        if distance < least:
            nearest, least = vertex, distance
        vertex = vertex + 1 if vertex + 2 < outline.path_stop(ring) else outline.path_start(ring)
    t = source.nearest_t(nearest, nearest + 1, x, y)
    points.interpolate_extras(points.count - 1, source, nearest, nearest + 1, t)


@cython.cfunc
def _vertex_at(draft: Draft, wall: cython.int, origins: Ints) -> cython.int:
    """The outline's last vertex at or before the start of a wall's anchor."""
    footprint = draft.walls.footprint
    edge, source = draft.walls.edge(wall), footprint.outline.points
    t = draft.walls.position(wall) - edge
    low, high = origins[edge], origins[edge + 1]
    while high - low > 1:
        middle = (low + high) // 2
        if footprint.points.nearest_t(edge, edge + 1, source.x[middle], source.y[middle]) <= t:
            low = middle
        else:
            high = middle
    return low
