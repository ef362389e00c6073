"""Writes a finished `CappedBoundary` out as polygons, with Z and M."""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.subsuming.capped_boundary import CappedBoundary
from pg_generalize._kernels.subsuming.lines import distance_to_segment


@cython.cfunc
def add_result(result: Geometry, capped: CappedBoundary) -> cython.int:
    """Appends its polygons, and returns the number of their convex corners."""
    boundary = capped.boundary
    outline = boundary.outline
    convex: cython.int = 0
    for part in range(outline.part_kinds.size):
        for ring in range(outline.part_start(part), outline.part_stop(part)):
            opening = result.points.count
            first = boundary.ring_first[ring]
            for slot in range(first, first + boundary.ring_size[ring]):
                poll()
                start, cap = capped.edges.starts[slot], capped.start_caps[slot]
                if start == NONE:
                    continue
                convex += boundary.turns.items[slot] > 0
                if cap == NONE:
                    result.points.add_copy(outline.points, boundary.origins.items[slot])
                elif result.points.extra_count == 0:
                    result.points.add(capped.points.x[start], capped.points.y[start])
                else:
                    result.points.add_copy(
                        outline.points, _add_with_extras(capped, ring, cap, start)
                    )
            result.points.add_copy(result.points, opening)
            result.end_path()
        result.end_part(POLYGON)
    return convex


@cython.cfunc
def _add_with_extras(
    capped: CappedBoundary, ring: cython.int, cap: cython.int, corner: cython.int
) -> cython.int:
    """Appends a corner to the outline's points, with the Z and M of its stretch's nearest point."""
    boundary = capped.boundary
    source = boundary.outline.points
    closing = boundary.outline.path_stop(ring) - 1
    x, y = capped.points.x[corner], capped.points.y[corner]
    probe = source.add(x, y)
    vertex = nearest = boundary.origins.items[capped.caps.firsts.items[cap] + 1]
    least: float = INFINITY
    while vertex != boundary.origins.items[capped.caps.lasts.items[cap]]:
        poll()
        distance = distance_to_segment(source, probe, vertex, vertex + 1)
        if distance < least:
            nearest, least = vertex, distance
        vertex = vertex + 1 if vertex + 1 < closing else boundary.outline.path_start(ring)
    source.count = probe
    return source.add_on_segment(x, y, nearest, nearest + 1)
