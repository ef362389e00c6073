"""Distances to a convex set, given as its corners counter-clockwise: one, two or more."""

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.plane import lerp, nearest_t, norm, segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation


@cython.cfunc
def mean_point(points: Points) -> tuple[cython.double, cython.double]:
    x = y = 0.0
    for index in range(points.count):
        x += points.x[index]
        y += points.y[index]
    return x / points.count, y / points.count


@cython.cfunc
def distance_to_convex(convex: Points, x: float, y: float) -> float:
    least: float = INFINITY
    has_area: cython.bint = convex.count > 2
    ax, ay = convex.x[convex.count - 1], convex.y[convex.count - 1]
    for index in range(convex.count):
        bx, by = convex.x[index], convex.y[index]
        if not has_area or orientation(ax, ay, bx, by, x, y) < 0:
            least = min(least, segment_distance(ax, ay, bx, by, x, y))
        ax, ay = bx, by
    return 0.0 if least == INFINITY else least


@cython.cfunc
def segment_distance_to_convex(convex: Points, ax: float, ay: float, bx: float, by: float) -> float:
    least: float = INFINITY
    px, py = convex.x[convex.count - 1], convex.y[convex.count - 1]
    previous_side = orientation(ax, ay, bx, by, px, py)
    for index in range(convex.count):
        x, y = convex.x[index], convex.y[index]
        side = orientation(ax, ay, bx, by, x, y)
        if side * previous_side < 0 and (
            orientation(px, py, x, y, ax, ay) != orientation(px, py, x, y, bx, by)
        ):
            return 0.0
        least = min(least, segment_distance(ax, ay, bx, by, x, y))
        px, py, previous_side = x, y, side
    return min(least, distance_to_convex(convex, ax, ay), distance_to_convex(convex, bx, by))


@cython.cfunc
def direction_from(convex: Points, x: float, y: float) -> tuple[cython.double, cython.double]:
    """The unit vector from the set's nearest point to a point outside."""
    least: float = INFINITY
    dx = dy = 0.0
    ax, ay = convex.x[convex.count - 1], convex.y[convex.count - 1]
    for index in range(convex.count):
        bx, by = convex.x[index], convex.y[index]
        t = nearest_t(x - ax, y - ay, bx - ax, by - ay)
        to_x, to_y = x - lerp(ax, bx, t), y - lerp(ay, by, t)
        if norm(to_x, to_y) < least:
            least = norm(to_x, to_y)
            dx, dy = to_x, to_y
            if 0 < t < 1:
                # The edge gives the direction more precisely than a short gap does.
                sign: float = -orientation(ax, ay, bx, by, x, y)
                dx, dy = sign * (by - ay), sign * (ax - bx)
        ax, ay = bx, by
    return dx / norm(dx, dy), dy / norm(dx, dy)
