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
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.interrupts import poll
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


@cython.final
@cython.no_gc
@cython.cclass
class BuildingBlocks:
    """Block i has the members `members[starts[i]:starts[i + 1]]`, by rising index."""

    polygons: Geometry
    members: IntList
    starts: IntList

    def __init__(self, polygons: Geometry) -> None:
        self.polygons, self.members, self.starts = polygons, IntList(), IntList()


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
    if gap > 0:  # A prolonged wall is straight only up to rounding, and must come out as one.
        tolerance = max(tolerance, _rounding(points, 0, points.count))
    merger = PieceMerger(members.polygons, gap, barriers, work)
    members.polygons = members.polygons.blank(MULTI_POLYGON, 0)
    del points  # Each stage leaves its memory to the next.
    merger.merge(gap)
    blocks = _with_members(_sorted(merger.pieces), members, work)
    del merger
    if tolerance > 0 and blocks.polygons.points.count > 0:
        # A little less than the narrowest join, whose walls may so be prolonged.
        clearance = 0.9 * NARROWEST_NECK * gap
        blocks.polygons = BlockFinisher(
            blocks.polygons, tolerance, clearance, barriers, work
        ).blocks
    return blocks


@cython.cfunc
def _sorted(pieces: Geometry) -> Geometry:
    order = spatial_part_order(pieces)
    result = pieces.blank(MULTI_POLYGON, pieces.points.count)
    for rank in range(len(order)):
        result.add_part_copy(pieces, order[rank])
    return result


@cython.cfunc
def _with_members(pieces: Geometry, members: BlockMembers, work: Work) -> BuildingBlocks:
    """Rounding can break a piece off its building. It has no members, and goes if it is a hair."""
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
        if blocks.members.size > first or not _is_hair(pieces, piece):
            blocks.polygons.add_part_copy(pieces, piece)
            blocks.starts.push(first)
    blocks.starts.push(blocks.members.size)
    return blocks


@cython.cfunc
@cython.exceptval(-1)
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
@cython.exceptval(-1)
def _rounding(points: Points, first: cython.int, stop: cython.int) -> float:
    west, south, east, north = bounding_box(points, first, stop)
    return _ROUNDINGS * DBL_EPSILON * max(-west, east, -south, north)
