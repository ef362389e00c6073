"""Finds the polygons that no other member comes near. Most buildings are, and need no matching."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.layer.members import Members

# Where boxes overlap more than so many others on average, the search would not pay.
_CROWD: Final[cython.longlong] = 64


@cython.cfunc
def find_lone_members(members: Members, reach: float) -> IntList:
    """For each member, whether it is only polygons and its box is clear of all others."""
    is_alone, owners = IntList(members.count), IntList(members.count)
    diagonals = Linework(2 * members.count, 0)
    shapes, corners = members.shapes, diagonals.points
    margin = 16 * reach  # Each round of snapping can move a place by the reach.
    for member in range(members.count):
        poll()
        first, end = members.first_path(member), members.first_path(member + 1)
        is_alone.push(True)
        for path in range(first, end):
            is_alone.items[member] &= members.area_sides.items[path] != 0
        if first < end:
            head, tail = shapes.path_start(first), shapes.path_start(end)
            west, south, east, north = bounding_box(shapes.points, head, tail)
            diagonals.starts.push(corners.add(west - margin, south - margin))
            diagonals.ends.push(corners.add(east + margin, north + margin))
            owners.push(member)
    index, nearby = PackedRtree(diagonals), IntList()
    work = Work(_CROWD * owners.size)
    for box in range(owners.size):
        if work.is_over():
            return IntList()
        if is_alone.items[owners.items[box]]:
            index.find_near(corners, 2 * box, 2 * box + 1, nearby)
            work.add(nearby.size)
            for rank in range(nearby.size if nearby.size > 1 else 0):
                poll()
                is_alone.items[owners.items[nearby.items[rank]]] = False
    return is_alone
