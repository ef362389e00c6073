"""Exact tests in world coordinates. Every core passes one of them before it is returned."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.hausdorff.shape import Shape


@cython.cfunc
def covers(shape: Shape, convex: Points, start: cython.int) -> cython.bint:
    """Whether a convex polygon overlaps the triangle `start`, and no boundary edge enters it."""
    a, b, c = shape.corner[3 * start], shape.corner[3 * start + 1], shape.corner[3 * start + 2]
    world = shape.world
    if _is_beyond_a_side(convex, world, a, b, c) or not (
        _has_corner_left_of(convex, world, a, b)
        and _has_corner_left_of(convex, world, b, c)
        and _has_corner_left_of(convex, world, c, a)
    ):
        return False
    reached = IntList()
    reached.push(start)
    shape.forget_visits()
    shape.visit(start)
    while reached.size > 0:
        poll()
        triangle = reached.pop()
        for edge in range(3 * triangle, 3 * triangle + 3):
            if shape.leads_to_visited(edge):
                continue
            a, b = shape.corner[edge], shape.corner[following(edge)]
            if (
                _has_corner_left_of(convex, world, b, a)
                and _has_corner_left_of(convex, world, a, b)
                and not _is_beyond_a_side(convex, world, a, b, b)
            ):
                if shape.twin[edge] == NONE:
                    return False
                shape.visit(triangle_of(shape.twin[edge]))
                reached.push(triangle_of(shape.twin[edge]))
    return True


@cython.cfunc
def _has_corner_left_of(convex: Points, world: Points, a: cython.int, b: cython.int) -> cython.bint:
    ax, ay, bx, by = world.x[a], world.y[a], world.x[b], world.y[b]
    for corner in range(convex.count):
        if orientation(ax, ay, bx, by, convex.x[corner], convex.y[corner]) > 0:
            return True
    return False


@cython.cfunc
def _is_beyond_a_side(
    convex: Points, world: Points, a: cython.int, b: cython.int, c: cython.int
) -> cython.bint:
    """Whether one side of the polygon has three vertices on or outside its line."""
    px, py = convex.x[convex.count - 1], convex.y[convex.count - 1]
    for corner in range(convex.count):
        qx, qy = convex.x[corner], convex.y[corner]
        if (
            orientation(px, py, qx, qy, world.x[a], world.y[a]) <= 0
            and orientation(px, py, qx, qy, world.x[b], world.y[b]) <= 0
            and orientation(px, py, qx, qy, world.x[c], world.y[c]) <= 0
        ):
            return True
        px, py = qx, qy
    return False


@cython.cfunc
def ring_if_convex(shape: Shape) -> Points:
    """All vertices of a convex polygon, counter-clockwise from the least. None for any other."""
    world = shape.world
    first = shape.boundary.items[0]
    for index in range(shape.boundary.size):
        edge = shape.boundary.items[index]
        after = shape.next_on_boundary(edge)
        vertex = shape.corner[edge]
        if (
            shape.is_pinch[vertex]
            or world.turn(vertex, shape.corner[after], shape.corner[following(after)]) < 0
        ):
            return None  # type: ignore[return-value]
        if world.precedes(vertex, shape.corner[first]):
            first = edge
    ring = Points(shape.boundary.size, world.extra_count)
    for _ in range(shape.boundary.size):
        ring.add_copy(world, shape.corner[first])
        first = shape.next_on_boundary(first)
    return ring
