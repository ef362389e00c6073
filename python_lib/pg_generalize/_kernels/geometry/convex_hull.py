"""The exact convex hull of a set of points, by Andrew's monotone chain."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import identity


@cython.cfunc
def convex_hull(points: Points) -> IntList:
    """The corners, counter-clockwise from the least. Points on one line give two, or one."""
    order = _left_to_right(points)
    count = points.count
    hull = IntList()
    fixed = 1
    for step in range(2 * count - 1):
        poll()
        if step == count:
            fixed = hull.size
        point = order[step if step < count else 2 * count - 2 - step]
        while (
            hull.size > fixed
            and points.turn(hull.items[hull.size - 2], hull.items[hull.size - 1], point) <= 0
        ):
            hull.size -= 1
        if hull.size == 0 or not points.coincide(hull.items[hull.size - 1], point):
            hull.push(point)
    if hull.size > 1:
        hull.size -= 1
    return hull


@cython.cfunc
def hull_of(points: Points) -> Points:
    """Copies of those corners."""
    corners = convex_hull(points)
    hull = Points(corners.size, points.extra_count)
    for rank in range(corners.size):
        hull.add_copy(points, corners.items[rank])
    return hull


@cython.cfunc
def _left_to_right(points: Points) -> Ints:
    """A merge sort by x, then y."""
    count = points.count
    order = identity(count)
    merged = new_ints(count)
    width: cython.int = 1
    while width < count:
        first: cython.int = 0
        while first < count:
            middle: cython.int = min(first + width, count)
            end: cython.int = min(middle + width, count)
            left, right = first, middle
            for slot in range(first, end):
                poll()
                if left == middle or (right < end and points.precedes(order[right], order[left])):
                    merged[slot] = order[right]
                    right += 1
                else:
                    merged[slot] = order[left]
                    left += 1
            first = end
        order, merged = merged, order
        width *= 2
    return order
