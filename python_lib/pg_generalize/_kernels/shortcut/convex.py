"""A convex polygon is its own outer hull. Most buildings are one, and need no mesh."""

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_simple_polygon
from pg_generalize._kernels.geometry.points import Points


@cython.cfunc
def as_convex_polygon(geometry: Geometry) -> Geometry | None:
    """The geometry as a hull is drawn, if it is one closed ring that turns at every vertex."""
    points = geometry.points
    count = points.count - 1
    if geometry.path_count() != 1 or geometry.part_kinds.items[0] != POLYGON:
        return None
    if count < 3 or not points.coincide(0, count):
        return None
    direction = points.turn(count - 1, 0, 1)
    has_least: cython.bint = False
    before = count - 1
    for vertex in range(count):
        poll()
        if direction == 0 or points.turn(before, vertex, vertex + 1) != direction:
            return None
        if points.precedes(vertex, before) and points.precedes(vertex, vertex + 1):
            if has_least:
                return None  # It goes round more than once.
            has_least = True
        before = vertex

    result = geometry.blank(MULTI_POLYGON if geometry.is_multi() else POLYGON, count + 1)
    add_simple_polygon(result, points)
    return result


@cython.cfunc
def ring_cost(ring: Points, lam: float) -> float:
    length = 0.0
    area = 0.0
    for vertex in range(ring.count - 1):
        length += ring.distance(vertex, vertex + 1)
        area += ring.signed_area(0, vertex, vertex + 1)
    return lam * length + (1 - lam) * abs(area)
