"""Widens the necks that are as thin as rounding, where a union has broken a building."""

import cython

from pg_generalize._kernels.buildings.blocks.layout import PieceLayout
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.geometry.work import Work

# A wall's sleeve is the hull of a square round each end. These are its corners on a wall that runs
# north-east: 4 for the far end, plus 2 for north, plus 1 for east.
_SLEEVE = (0, 1, 5, 7, 6, 2, 0)


@cython.cfunc
def add_sleeves(buildings: Geometry, broken: Linework, width: float, work: Work) -> cython.void:
    """Appends a polygon round each wall of a neck, in the buildings that meet a `broken` box."""
    count, boxes, nearby = buildings.part_kinds.size, PackedRtree(broken), IntList()
    for part in range(count):
        first, stop = buildings.first_point(part), buildings.first_point(part + 1)
        west, south, east, north = bounding_box(buildings.points, first, stop)
        boxes.find(west - width, south - width, east + width, north + width, nearby)
        if nearby.size > 0:
            building = buildings.blank(POLYGON, stop - first)
            building.add_part_copy(buildings, part)
            is_thin = _find_thin_walls(PieceLayout(building, 0, work), width)
            for wall in range(stop - first):
                if is_thin[wall]:
                    sleeve = _sleeve(building, wall, width, west, south, east, north)
                    add_outline(buildings, sleeve, "geoms")


@cython.cfunc
def _find_thin_walls(layout: PieceLayout, width: float) -> Flags:
    """Those within `width` of a vertex that is not their own."""
    points, is_thin = layout.points, new_flags(layout.points.count)
    for wall in range(points.count):
        if layout.ring_of[wall] != NONE:
            for index in range(layout.find_walls(0, wall, width)):
                vertex = layout.walls.items[index]
                if vertex not in (wall, layout.after(wall)):
                    gap = layout.distance_to(wall, points.x[vertex], points.y[vertex])
                    is_thin[wall] |= gap < width
    return is_thin


@cython.cfunc
def _sleeve(
    building: Geometry,
    wall: cython.int,
    width: float,
    west: float,
    south: float,
    east: float,
    north: float,
) -> Geometry:
    """It stays in the building's box, and so within the limits of longitude and latitude."""
    points, sleeve = building.points, building.blank(POLYGON, len(_SLEEVE))
    dx = width if points.x[wall] <= points.x[wall + 1] else -width
    dy = width if points.y[wall] <= points.y[wall + 1] else -width
    corner: cython.int
    for corner in _SLEEVE:
        at = sleeve.points.add_copy(points, wall + corner // 4)
        sleeve.points.x[at] = min(
            max(sleeve.points.x[at] + (dx if corner & 1 else -dx), west), east
        )
        sleeve.points.y[at] = min(
            max(sleeve.points.y[at] + (dy if corner & 2 else -dy), south), north
        )
    sleeve.end_path()
    sleeve.end_part(POLYGON)
    return sleeve
