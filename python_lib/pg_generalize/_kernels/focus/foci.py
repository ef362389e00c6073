"""Finds the places that each polygon of the focus holds, its boundary included."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.segments import is_on_segment, ray_crossing
from pg_generalize._kernels.geometry.work import Work


@cython.cfunc
def find_carriers(places: Points, polygons: Geometry, work: Work) -> Ints:
    """For each place its carrier, or NONE if it is not in a polygon with another place.

    The polygons must be valid together. Those that touch at a place have one carrier.
    """
    count = places.count
    # The places come first, so that each group's root is a place if it has one.
    groups = Groups(count + polygons.part_kinds.size)
    if polygons.part_kinds.size > 0:
        _join_to_polygons(places, polygons, groups, work)
    carriers = new_ints(count)
    for place in range(count):
        carrier = groups.find(place)
        carriers[place] = NONE
        if carrier != place:
            carriers[place] = carriers[carrier] = carrier
    return carriers


@cython.cfunc
def _join_to_polygons(
    places: Points, polygons: Geometry, groups: Groups, work: Work
) -> cython.void:
    linework, owners = Linework(polygons.points.count, 0), IntList()
    for part in range(polygons.part_kinds.size):
        for ring in range(polygons.part_start(part), polygons.part_stop(part)):
            direction = 1 if ring == polygons.part_start(part) else -1
            first, end = polygons.path_start(ring), polygons.path_stop(ring)
            linework.add_ring(polygons.points, first, end, direction)
        while owners.size < linework.starts.size:
            owners.push(places.count + part)
    points, index, nearby = linework.points, PackedRtree(linework), IntList()
    west, _, east, _ = bounding_box(points, 0, points.count)
    for place in range(places.count):
        x, y = places.x[place], places.y[place]
        if not west <= x <= east:
            continue
        index.find(x, y, east, y, nearby)
        work.spend(1 + nearby.size)
        # At most one polygon winds round a point, so the weighted sum names it.
        around: cython.longlong = 0
        for rank in range(nearby.size):
            segment = nearby.items[rank]
            a, b = linework.starts.items[segment], linework.ends.items[segment]
            ax, ay, bx, by = points.x[a], points.y[a], points.x[b], points.y[b]
            around += owners.items[segment] * ray_crossing(ax, ay, bx, by, x, y)
            if is_on_segment(ax, ay, bx, by, x, y):
                groups.join(place, owners.items[segment])
        if around != 0:
            groups.join(place, around)
