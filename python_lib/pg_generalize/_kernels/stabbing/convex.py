"""Reduces a convex ring or a straight line to its corners, counter-clockwise from the lowest.

Both return False if some vertex is more than `slack` from the result, which is then of no use.
"""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import length, nearest_t_on, scaled
from pg_generalize._kernels.stabbing.plane import heading


@cython.cfunc
def reduce_to_segment(line: Points, slack: float) -> cython.bint:
    """A line without length becomes one point."""
    start = _farthest_from(line, _point(line, 0))
    end = _farthest_from(line, start)
    for index in range(line.count):
        if _distance(_point(line, index), start, end) > slack:
            return False
    if _is_lower(end, start):
        start, end = end, start
    line.count = 0
    line.add(start.real, start.imag)
    if start != end:
        line.add(end.real, end.imag)
    return True


@cython.cfunc
def reduce_to_corners(ring: Points, slack: float) -> cython.bint:
    count: cython.int = ring.count
    sense = ring.ring_direction(0, count)
    if sense == 0:
        return False
    lowest = 0
    for index in range(count):
        if _is_lower(_point(ring, index), _point(ring, lowest)):
            lowest = index
    walk = Points(count + 1, 0)
    corners = IntList(count + 1)
    for step in range(count + 1):
        poll()
        walk.add_copy(ring, (lowest + count + sense * step) % count)
        while corners.size > 1 and (
            walk.turn(corners.items[corners.size - 2], corners.items[corners.size - 1], step) <= 0
        ):
            corners.pop()
        corners.push(step)
    ring.count = 0
    latest: float = 0.0
    for corner in range(corners.size - 1):
        first, last = corners.items[corner], corners.items[corner + 1]
        start, end = _point(walk, first), _point(walk, last)
        # A ring that only turns left can still go round twice.
        if start == end or heading(end - start) < latest - 1e-9:
            return False
        latest = heading(end - start)
        for step in range(first + 1, last):
            poll()
            if _distance(_point(walk, step), start, end) > slack:
                return False
        ring.add(start.real, start.imag)
    return ring.count > 1


@cython.cfunc
def _point(points: Points, index: cython.int) -> Vector:
    return vector(points.x[index], points.y[index])


@cython.cfunc
def _is_lower(a: Vector, b: Vector) -> cython.bint:
    return a.imag < b.imag or (a.imag == b.imag and a.real < b.real)


@cython.cfunc
def _farthest_from(points: Points, origin: Vector) -> Vector:
    farthest = origin
    for index in range(points.count):
        poll()
        if length(_point(points, index) - origin) > length(farthest - origin):
            farthest = _point(points, index)
    return farthest


@cython.cfunc
def _distance(point: Vector, start: Vector, end: Vector) -> float:
    return length(start + scaled(end - start, nearest_t_on(start, end, point)) - point)
