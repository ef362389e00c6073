"""Tells the yards that are narrower than the gap: those in which no disc of that diameter fits."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, M_PI

from pg_generalize._kernels.buildings.barriers import Barriers
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm, segment_distance
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.segments import ray_crossing
from pg_generalize._kernels.geometry.work import Work

# A yard may stay although it is narrower than the gap by this part of it.
_PRECISION: Final = 0.01
# A yard that takes more boxes to search is very long, and is left to the alleys.
_MOST_BOXES: Final = 50_000


@cython.cfunc
def is_closed(
    points: Points,
    first: cython.int,
    stop: cython.int,
    gap: float,
    barriers: Barriers | None,
    work: Work,
) -> cython.bint:
    """Whether the hole `first:stop` is narrow, and free of barriers."""
    if gap == 0 or not _is_narrow(points, first, stop, gap, work):
        return False
    if barriers is None:
        return True
    loop = Points(stop - first, 0)
    for vertex in range(stop - 1, first, -1):
        loop.add(points.x[vertex], points.y[vertex])
    return not barriers.enter(loop)


@cython.cfunc
def _is_narrow(
    points: Points, first: cython.int, stop: cython.int, gap: float, work: Work
) -> cython.bint:
    area = perimeter = 0.0
    for wall in range(first, stop - 1):
        poll()
        area -= points.signed_area(first, wall, wall + 1)
        perimeter += points.distance(wall, wall + 1)
    if 4 * area < M_PI * gap * gap:
        return True
    # A shape without holes has room for a disc whose radius is its area over its perimeter.
    return 2 * area < gap * perimeter and not _holds_disc(points, first, stop, gap / 2, work)


@cython.cfunc
def _holds_disc(
    points: Points, first: cython.int, stop: cython.int, radius: float, work: Work
) -> cython.bint:
    """Halves each box that could hold its centre. A box is two points on a stack."""
    west, south, east, north = bounding_box(points, first, stop)
    boxes = Points(64, 0)
    if min(east - west, north - south) >= 2 * radius:
        _push_box(boxes, west + radius, south + radius, east - radius, north - radius)
    for _ in range(_MOST_BOXES):
        if boxes.count == 0:
            return False
        work.spend(stop - first)
        boxes.count -= 2
        west, south = boxes.x[boxes.count], boxes.y[boxes.count]
        east, north = boxes.x[boxes.count + 1], boxes.y[boxes.count + 1]
        x, y = (west + east) / 2, (south + north) / 2
        room = _room_at(points, first, stop, x, y)
        if room + norm(east - x, north - y) < radius:
            continue
        is_wide: cython.bint = east - west > north - south
        can_halve: cython.bint = west < x < east if is_wide else south < y < north
        if room >= (1 - _PRECISION) * radius or not can_halve:
            return True
        _push_box(boxes, west, south, x if is_wide else east, north if is_wide else y)
        _push_box(boxes, x if is_wide else west, south if is_wide else y, east, north)
    return True


@cython.cfunc
def _push_box(boxes: Points, west: float, south: float, east: float, north: float) -> cython.void:
    boxes.add(west, south)
    boxes.add(east, north)


@cython.cfunc
@cython.exceptval(-1, check=True)
def _room_at(points: Points, first: cython.int, stop: cython.int, x: float, y: float) -> float:
    """The distance to the ring, negative outside it."""
    least: float = INFINITY
    winding: cython.int = 0
    for wall in range(first, stop - 1):
        ax, ay, bx, by = points.x[wall], points.y[wall], points.x[wall + 1], points.y[wall + 1]
        least = min(least, segment_distance(ax, ay, bx, by, x, y))
        winding += ray_crossing(ax, ay, bx, by, x, y)
    return least if winding != 0 else -least
