"""The convex hull of all that is to be enclosed.

If the region covers it, it is the shortest loop. Then the loop with the fewest links is convex too,
and nothing within the hull has any bearing on it.
"""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.sorting import spatial_order


@cython.cfunc
def convex_outline(geometry: Geometry, polygons: Linework) -> Geometry:
    """A closed line, counter-clockwise. `polygons` stands for the geometry's polygons."""
    points = geometry.points
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] == POLYGON:
            points = _all_points(geometry, polygons.points)
            break
    corners = hull_of(_distinct(_outside_of(hull_of(_extremes(points)), points)))
    outline = geometry.blank(LINE_STRING, 0)
    outline.points = corners
    corners.add_copy(corners, 0)
    outline.end_path()
    outline.end_part(LINE_STRING)
    return outline


@cython.cfunc
def _all_points(geometry: Geometry, of_polygons: Points) -> Points:
    points = Points(geometry.points.count, geometry.points.extra_count)
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POLYGON:
            path = geometry.part_start(part)
            for point in range(geometry.path_start(path), geometry.path_stop(path)):
                poll()
                points.add_copy(geometry.points, point)
    for point in range(of_polygons.count):
        points.add_copy(of_polygons, point)
    return points


@cython.cfunc
def _extremes(points: Points) -> Points:
    """The farthest point in each of eight directions."""
    farthest, reach = new_ints(8), new_floats(8)
    for direction in range(8):
        reach[direction] = -INFINITY
    for point in range(points.count):
        poll()
        x, y = points.x[point], points.y[point]
        for direction in range(8):
            if direction == 4:
                x, y = x + y, y - x
            if x > reach[direction]:
                farthest[direction], reach[direction] = point, x
            x, y = y, -x
    extremes = Points(8, 0)
    for direction in range(8):
        extremes.add_copy(points, farthest[direction])
    return extremes


@cython.cfunc
def _outside_of(ring: Points, points: Points) -> Points:
    """The points that are not strictly inside a convex ring. Most are, and need no sorting."""
    outer = Points(0, points.extra_count)
    for point in range(points.count):
        poll()
        x, y = points.x[point], points.y[point]
        before = ring.count - 1
        for corner in range(ring.count):
            if (
                orientation(ring.x[before], ring.y[before], ring.x[corner], ring.y[corner], x, y)
                < 1
            ):
                outer.add_copy(points, point)
                break
            before = corner
    return outer


@cython.cfunc
def _distinct(points: Points) -> Points:
    """Of equal points, the first gives Z and M."""
    order = spatial_order(points.x, points.y, points.count)
    distinct = Points(0, points.extra_count)
    for rank in range(points.count):
        poll()
        if rank == 0 or not points.coincide(order[rank - 1], order[rank]):
            distinct.add_copy(points, order[rank])
    return distinct
