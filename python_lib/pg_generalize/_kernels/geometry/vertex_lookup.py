"""Finds the vertices that a user's points stand on, by sorting both together."""

import cython

from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import spatial_order


@cython.cfunc
def find_vertices(vertices: Points, wanted: Points) -> Ints:
    """For each wanted point, the vertex at its place or NONE."""
    both = Points(vertices.count + wanted.count, 0)
    for index in range(vertices.count):
        both.add(vertices.x[index], vertices.y[index])
    for index in range(wanted.count):
        both.add(wanted.x[index], wanted.y[index])
    # The sort is stable, so a vertex comes just before the points that lie on it.
    order = spatial_order(both.x, both.y, both.count)
    found = new_ints(wanted.count)
    vertex = NONE
    for rank in range(both.count):
        poll()
        if order[rank] < vertices.count:
            vertex = order[rank]
        else:
            matches: cython.bint = vertex != NONE and both.coincide(vertex, order[rank])
            found[order[rank] - vertices.count] = vertex if matches else NONE
    return found
