"""The entry point for blocks."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.buildings.blocks.finishing import BlockFinisher
from pg_generalize._kernels.buildings.blocks.joins import NARROWEST_NECK
from pg_generalize._kernels.buildings.blocks.layout import PieceLayout, spatial_part_order
from pg_generalize._kernels.buildings.blocks.members import BlockMembers
from pg_generalize._kernels.buildings.blocks.merging import PieceMerger
from pg_generalize._kernels.buildings.blocks.necks import add_sleeves
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.geometry.work import Work

# The budget for comparing walls and barriers. It is not a C constant, so that tests can lower it.
STEPS = 500_000_000
_STEPS_PER_VERTEX: Final = 2000
_MESSAGE = "geoms has too many walls within the gap of each other: joining them takes over {} steps"
_HINT = "Use a smaller gap, or thin the members first with ST_SimplifyBuilding."
# A gap of so many times the layer's width closes all that any gap can.
_WIDEST_GAP: Final = 4
_ROUNDINGS: Final = 16
# In roundings. A union moves a wall by far less.
_WIDEST_SLEEVE: Final = 1024


@cython.final
@cython.no_gc
@cython.cclass
class BuildingBlocks:
    """Block i has the members `members[starts[i]:starts[i + 1]]`, by rising index."""

    polygons: Geometry
    members: IntList
    starts: IntList
    broken: Linework  # The diagonals of the boxes of the pieces that have no member.

    def __init__(self, polygons: Geometry) -> None:
        self.polygons, self.members, self.starts = polygons, IntList(), IntList()
        self.broken = Linework(0, 0)


@cython.cfunc
def building_blocks(
    members: BlockMembers, gap: float, tolerance: float, lines: Geometry | None
) -> BuildingBlocks:
    """`members` must have a polygon, and gives its polygons up. `lines` are the barriers."""
    points = members.polygons.points
    vertices: cython.longlong = points.count + (0 if lines is None else lines.points.count)
    work = Work(STEPS + _STEPS_PER_VERTEX * vertices, _MESSAGE, _HINT)
    barriers: Barriers | None = None
    if lines is not None and lines.points.count > 0:
        barriers = Barriers(lines, work)
    west, south, east, north = bounding_box(points, 0, points.count)
    gap = min(gap, _WIDEST_GAP * max(east - west, north - south))
    rounding = _rounding(points, 0, points.count)
    if gap > 0:  # A prolonged wall is straight only up to rounding, and must come out as one.
        tolerance = max(tolerance, rounding)
    del points  # Each stage leaves its memory to the next.
    blocks = _merged(members, gap, barriers, work)
    broken, width = blocks.broken, rounding / 2
    while blocks.broken.starts.size > 0:
        assert width <= _WIDEST_SLEEVE * rounding
        members.read()
        add_sleeves(members.polygons, broken, width, work)
        blocks = _merged(members, gap, barriers, work)
        for box in range(blocks.broken.starts.size):
            low = broken.points.add_copy(blocks.broken.points, 2 * box)
            broken.add_segment(low, broken.points.add_copy(blocks.broken.points, 2 * box + 1))
        width *= 2
    if tolerance > 0 and blocks.polygons.points.count > 0:
        # A little less than the narrowest join, whose walls may so be prolonged.
        clearance = 0.9 * NARROWEST_NECK * gap
        blocks.polygons = BlockFinisher(
            blocks.polygons, tolerance, clearance, barriers, work
        ).blocks
    return blocks


@cython.cfunc
def _merged(
    members: BlockMembers, gap: float, barriers: Barriers | None, work: Work
) -> BuildingBlocks:
    merger = PieceMerger(members.polygons, gap, barriers, work)
    members.polygons = members.polygons.blank(MULTI_POLYGON, 0)
    merger.merge(gap)
    return _with_members(_sorted(merger.pieces), members, work)


@cython.cfunc
def _sorted(pieces: Geometry) -> Geometry:
    order = spatial_part_order(pieces)
    result = pieces.blank(MULTI_POLYGON, pieces.points.count)
    for rank in range(len(order)):
        result.add_part_copy(pieces, order[rank])
    return result


@cython.cfunc
def _with_members(pieces: Geometry, members: BlockMembers, work: Work) -> BuildingBlocks:
    """Rounding can break a piece off its building. That is left out, and noted unless a hair."""
    blocks = BuildingBlocks(pieces.blank(MULTI_POLYGON, pieces.points.count))
    layout, seeds = PieceLayout(pieces, pieces.part_kinds.size, work), members.seeds
    count = seeds.count if layout.count > 0 else 0
    polygons, homes = identity(count), new_ints(count)
    for polygon in range(count):
        homes[polygon] = layout.piece_at(seeds.x[polygon], seeds.y[polygon])
    sort_by_key(polygons, homes)
    rank = 0
    for piece in range(layout.count):
        first = blocks.members.size
        while rank < count and homes[rank] == piece:
            poll()
            owner = members.owners.items[polygons[rank]]
            if blocks.members.size == first or owner != members.owners.items[polygons[rank - 1]]:
                blocks.members.push(owner)
            rank += 1
        if blocks.members.size > first:
            blocks.polygons.add_part_copy(pieces, piece)
            blocks.starts.push(first)
        elif not _is_hair(pieces, piece):
            head, tail = pieces.first_point(piece), pieces.first_point(piece + 1)
            west, south, east, north = bounding_box(pieces.points, head, tail)
            low = blocks.broken.points.add(west, south)
            blocks.broken.add_segment(low, blocks.broken.points.add(east, north))
    blocks.starts.push(blocks.members.size)
    return blocks


@cython.cfunc
def _is_hair(pieces: Geometry, piece: cython.int) -> cython.bint:
    points, shell = pieces.points, pieces.part_start(piece)
    first, stop = pieces.path_start(shell), pieces.path_stop(shell)
    area = perimeter = 0.0
    for wall in range(first, stop - 1):
        poll()
        area += points.signed_area(first, wall, wall + 1)
        perimeter += points.distance(wall, wall + 1)
    return area <= perimeter * _rounding(points, first, stop)


@cython.cfunc
def _rounding(points: Points, first: cython.int, stop: cython.int) -> float:
    west, south, east, north = bounding_box(points, first, stop)
    return _ROUNDINGS * DBL_EPSILON * max(-west, east, -south, north)
