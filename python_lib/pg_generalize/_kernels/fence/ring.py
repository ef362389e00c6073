"""A ring whose corners move, and the exact test that it stays simple."""

import cython

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.bvh import RefittableBvh
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import dot, left, scaled, unit


@cython.cfunc
def indexed_ring(ring: Points) -> RefittableBvh:
    """Slot i holds the edge from point i."""
    edges = RefittableBvh(ring, ring.count)
    for slot in range(ring.count):
        edges.starts[slot], edges.ends[slot] = slot, (slot + 1) % ring.count
    edges.build()
    return edges


@cython.cfunc
def is_clear(
    edges: RefittableBvh, start: cython.int, end: cython.int, first: cython.int, last: cython.int
) -> cython.bint:
    """Whether a new edge would meet only its neighbours, and only at its ends.

    It replaces the slots from `first` to `last`, which may wrap round.
    """
    points = edges.points
    if points.coincide(start, end):
        return False
    count: cython.int = len(edges.starts)
    edges.begin(start, end, end)
    edges.skip(first, last if last >= first else last + count, 0, count)
    while True:
        slot = edges.next_hit()
        if slot == NONE:
            return True
        if edges.ends[slot] == start:
            if doubles_back(points, slot, start, end):
                return False
        elif slot != end or doubles_back(points, start, end, edges.ends[slot]):
            return False


@cython.cfunc
def is_simple(edges: RefittableBvh) -> cython.bint:
    for slot in range(len(edges.starts)):
        if not is_clear(edges, slot, edges.ends[slot], slot, slot):
            return False
    return True


@cython.cfunc
def doubles_back(points: Points, a: cython.int, b: cython.int, c: cython.int) -> cython.bint:
    return points.precedes(a, b) != points.precedes(b, c) and points.turn(a, b, c) == 0


@cython.cfunc
@cython.exceptval(check=False)
def mitre(incoming: Vector, outgoing: Vector, distance: float) -> Vector:
    """How a corner moves when both of its edges move outwards by `distance`."""
    first, second = unit(incoming), unit(outgoing)
    normals: Vector = left(first + second)
    return scaled(normals, -2 * distance / dot(normals, normals))
