"""Gives a mesh the shortcuts that skip one vertex cheaply.

Along a smooth shore the Delaunay edges run across the water instead, so they can only remove
vertices by the hundred.
"""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.constraints import Constrainer
from pg_generalize._kernels.geometry.half_edges import NONE, following, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.shortcut.waters import Waters


@cython.cfunc
def insert_cheap_ears(waters: Waters) -> cython.void:
    """Smallest first, and no two that share an edge of the shore, so none crosses another."""
    mesh = waters.mesh
    by_area = MinHeap()
    for edge in range(3 * mesh.triangle_count):
        if waters.is_water[triangle_of(edge)] and mesh.step[edge] != 0:
            onward = _end_of_ear(waters, edge)
            if onward != NONE:
                start, tip, end = mesh.origin[edge], mesh.origin[onward], mesh.target(onward)
                by_area.push(edge, mesh.points.signed_area(start, tip, end))

    is_used = new_flags(3 * mesh.triangle_count)
    ends = IntList()
    while not by_area.is_empty():
        edge = by_area.pop()
        onward = _end_of_ear(waters, edge)
        if not is_used[edge] and not is_used[onward]:
            is_used[edge] = is_used[onward] = True
            ends.push(mesh.origin[edge])
            ends.push(mesh.target(onward))
    constrainer = Constrainer(mesh)
    for index in range(0, ends.size, 2):
        constrainer.insert(ends.items[index], ends.items[index + 1], 0)


@cython.cfunc
def _end_of_ear(waters: Waters, edge: cython.int) -> cython.int:
    """The shore's next edge, if the two span a triangle of water without a vertex. Else NONE."""
    mesh = waters.mesh
    onward = following(edge)
    while waters.is_diagonal(onward):
        poll()
        onward = following(mesh.twin[onward])
    start, end = mesh.origin[edge], mesh.target(onward)
    if waters.is_lid(onward) or mesh.points.turn(start, mesh.origin[onward], end) <= 0:
        return NONE
    spoke = following(edge)
    while spoke != onward:
        if mesh.points.turn(start, end, mesh.target(spoke)) <= 0:
            return NONE
        spoke = following(mesh.twin[spoke])
    return onward
