"""Seeds: convex sets in the shape that keep its `clearance` from the boundary."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.center import OneCenter
from pg_generalize._kernels.hausdorff.convex import mean_point, segment_distance_to_convex
from pg_generalize._kernels.hausdorff.shape import Shape


@cython.cfunc
def shrunk(convex: Points, step: float) -> Points:
    """A subset whose corners have moved towards the middle, by at most `step`."""
    middle_x, middle_y = mean_point(convex)
    moved = Points(convex.count, 0)
    for index in range(convex.count):
        x, y = convex.x[index], convex.y[index]
        distance = norm(middle_x - x, middle_y - y)
        t = step / distance if distance > 2 * step else 0.5
        moved.add(lerp(x, middle_x, t), lerp(y, middle_y, t))
    return hull_of(moved)


@cython.cfunc
def is_clear(shape: Shape, convex: Points) -> cython.bint:
    """Whether it is a seed."""
    start = shape.locate(convex.x[0], convex.y[0])
    if start == NONE:
        return False
    reached = IntList()
    reached.push(start)
    shape.forget_visits()
    shape.visit(start)
    while reached.size > 0:
        triangle = reached.pop()
        shape.work.add(1 + convex.count)
        for edge in range(3 * triangle, 3 * triangle + 3):
            if shape.leads_to_visited(edge):
                continue
            ax, ay, bx, by = shape.ends(edge)
            if segment_distance_to_convex(convex, ax, ay, bx, by) < shape.clearance:
                if shape.twin[edge] == NONE:
                    return False
                shape.visit(triangle_of(shape.twin[edge]))
                reached.push(triangle_of(shape.twin[edge]))
    return True


@cython.cfunc
def seed_near(shape: Shape, center: OneCenter, step: float) -> Points:
    """One point, `step` or as little as possible more from the center. None in a sliver."""
    corners = Points(3, 0)
    for edge in range(3 * center.triangle, 3 * center.triangle + 3):
        corners.add(shape.x[shape.corner[edge]], shape.y[shape.corner[edge]])
    middle_x, middle_y = mean_point(corners)
    distance = norm(middle_x - center.x, middle_y - center.y)
    seed = Points(1, 0)
    while True:
        t = step / distance if distance > step else 1.0
        seed.count = 0
        seed.add(lerp(center.x, middle_x, t), lerp(center.y, middle_y, t))
        if is_clear(shape, seed):
            return seed
        if t == 1:
            return None  # type: ignore[return-value]
        step *= 4
