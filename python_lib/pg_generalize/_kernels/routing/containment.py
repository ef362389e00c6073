"""Finds, exactly, where points and lines leave a region."""

import cython

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.routing.intersector import LineIntersector
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.walker import Walker


@cython.cfunc
def place_outside(
    geometry: Geometry, region: Region, is_left_out: Flags
) -> tuple[float, float] | None:
    """None if the region covers all points and lines, but for the parts left out."""
    space = FreeSpace(region.mesh, region.inside)
    points, given = space.points, geometry.points
    walker = Walker(space, IntList())
    place = NONE
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POLYGON and place == NONE and not is_left_out[part]:
            path = geometry.part_start(part)
            points.count = space.vertex_count
            for index in range(geometry.path_start(path), geometry.path_stop(path)):
                points.add(given.x[index], given.y[index])
            place = _follow(walker, space.vertex_count, points.count - 1)
    found = None if place == NONE else (points.x[place], points.y[place])
    points.count = space.vertex_count
    return found


@cython.cfunc
def _follow(walker: Walker, first: cython.int, last: cython.int) -> cython.int:
    walker.triangle = walker.space.locate(first)
    if walker.triangle == NONE:
        return first
    for start in range(first, last):
        walker.space.work.spend(1)
        walker.place(0, walker.triangle, start)
        if not walker.walk_to(start + 1):
            return blocked_at(walker, start)
    return NONE


@cython.cfunc
def blocked_at(walker: Walker, start: cython.int) -> cython.int:
    """The point at which a walk from `start` to the next point has just been stopped."""
    if walker.wall == NONE:
        return walker.point
    mesh = walker.space.mesh
    intersector = LineIntersector(mesh.points)
    intersector.set_lines(start, start + 1, mesh.origin[walker.wall], mesh.target(walker.wall))
    place = intersector.beside(0, 0)
    return start if place == NONE else place


def leaves_region(argument: str, x: float, y: float) -> InvalidInputError:
    return InvalidInputError(
        f"{argument} must lie in region, but leaves it at POINT({describe(x)} {describe(y)})",
        "Widen region with ST_Buffer.",
    )
