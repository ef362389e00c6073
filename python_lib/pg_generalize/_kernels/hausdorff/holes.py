"""A convex subset of the shape and a triangle in a hole have a line between them.

The line's normal is searched like a pick. Once it is known, each pick keeps off the hole on its
own, however small the hole is and however many picks there are. A vertex or an edge would not do
for the triangle: picks can surround the hole and still only touch those.
"""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.hausdorff.convex import (
    distance_to_convex,
    mean_point,
    segment_distance_to_convex,
)
from pg_generalize._kernels.hausdorff.domain import Domain
from pg_generalize._kernels.hausdorff.shape import Shape

_Triangles = set[int]


@cython.cfunc
def all_normals() -> Domain:
    """One vector for each direction: the sides of a square around the origin."""
    normals = Domain(0, 0, False, 4, IntList())
    x, y = 1.0, 0.0
    for _ in range(4):
        normals.add(x, y, -y, x, 0, 1, 0)
        x, y = -y, x
    return normals


@cython.cfunc
def surrounds(convex: Points, corners: Points) -> cython.bint:
    x, y = mean_point(corners)
    return distance_to_convex(convex, x, y) == 0


@cython.cfunc
def find_surrounded(shape: Shape, convex: Points, known: _Triangles) -> cython.int:
    """A mesh triangle outside the shape that a set surrounds and that is not `known`, or NONE.

    The set's corners are in the shape.
    """
    reached = IntList()
    shape.find_triangles(convex.x[0], convex.y[0], convex.x[0], convex.y[0], reached)
    shape.forget_visits()
    for index in range(reached.size):
        shape.visit(reached.items[index])
    while reached.size > 0:
        triangle = reached.pop()
        shape.work.spend(1 + convex.count)
        for edge in range(3 * triangle, 3 * triangle + 3):
            ax, ay, bx, by = shape.ends(edge)
            if segment_distance_to_convex(convex, ax, ay, bx, by) >= shape.clearance:
                continue
            if shape.twin[edge] != NONE:
                if shape.visit(triangle_of(shape.twin[edge])):
                    reached.push(triangle_of(shape.twin[edge]))
                continue
            outside = shape.triangle_behind(edge)
            if (
                outside != NONE
                and outside not in known
                and surrounds(convex, shape.mesh_corners(outside))
            ):
                return outside
    return NONE
