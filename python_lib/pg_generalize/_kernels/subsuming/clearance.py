"""Whether a long cap fits. It joins two sides through the last `size` points of the table."""

import cython

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.subsuming.ring_finder import RingFinder


@cython.cfunc
def is_convex(points: Points, first: cython.int, last: cython.int, size: cython.int) -> cython.bint:
    """Whether it turns left at every corner, and never meets itself."""
    corner, end = points.count - size, points.count - 1
    for point in range(corner, end + 1):
        before = point - 1 if point > corner else first
        if points.turn(before, point, point + 1 if point < end else last + 1) <= 0:
            return False
    return not (
        points.meets_triangle(first + 1, corner, end, last, last)
        or (size == 3 and points.meets_triangle(first + 1, corner, end - 1, end, end))
        or (size == 3 and points.meets_triangle(corner, corner + 1, end, last, last))
    )


@cython.cfunc
def is_clear(
    obstacles: RefittableBvh,
    rings: RingFinder,
    run: cython.int,
    first: cython.int,
    last: cython.int,
    size: cython.int,
) -> cython.bint:
    """Its edges may graze the stretch that they replace. They must meet and cover nothing else."""
    points = obstacles.points
    start, lap = rings.boundary.run_first.items[run], rings.boundary.run_lap.items[run]
    corner = points.count - size
    for index in range(size + 1):
        a = corner + index - 1 if index > 0 else first + 1
        b = corner + index if index < size else last
        if points.coincide(a, b):
            continue
        obstacles.begin(a, b, b)
        if index == 0 or index == size:  # The side that it extends, up to rounding.
            own = first if index == 0 else last
            obstacles.skip(own, own, start, lap)
        side = obstacles.next_hit()
        while side != NONE:
            if start <= side < first:
                side += lap
            if not first <= side <= last:
                return False
            if points.turn(a, b, side) < 0 or points.turn(a, b, side + 1) < 0:
                return False
            side = obstacles.next_hit()
    return not rings.is_any_under(run, first, last, corner, size, first, last + 1)
