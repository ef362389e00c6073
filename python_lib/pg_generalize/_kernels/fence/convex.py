"""A convex first fence with few corners, where collapsing is a poor guide or finds no move."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.lines import TangentLines
from pg_generalize._kernels.fence.program import ChainProgram
from pg_generalize._kernels.fence.ring import indexed_ring, is_simple
from pg_generalize._kernels.fence.scale import FenceScale, add_moved, place
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.convex_hull import convex_hull
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, scaled

_DIRECTIONS: Final = 32


@cython.cfunc
def convex_fence(
    core: Points,
    lines: TangentLines,
    program: ChainProgram,
    corners: cython.int,
    sources: IntList,
) -> Points | None:
    """The cheapest on a sample of the core's tangents, if any. Sets each corner's source."""
    hull = convex_hull(core)
    lines.clear()
    flush_count = _add_tangents(lines, hull)
    order = lines.order()
    count: cython.int = len(order)
    sequence = new_ints(count + 1)
    fence = Points(corners, 0)
    least = INFINITY
    program.spike_price = 0.0
    for first in range(count):
        # Some least polygon has an edge along one of the hull's.
        if order[first] < flush_count:
            for rank in range(count + 1):
                sequence[rank] = order[(first + rank) % count]
            cost = program.solve(sequence, corners, count)
            if cost < least:
                least = cost
                fence.count = sources.size = 0
                for number in range(corners):
                    corner = program.corner(number)
                    fence.add(corner.real, corner.imag)
                    sources.push(lines.anchors.items[program.chain.items[number + 1]])
    return fence if least < INFINITY and _surrounds(fence, core, hull) else None


@cython.cfunc
def _add_tangents(lines: TangentLines, hull: IntList) -> cython.int:
    """Lines along edges of the hull, whose count it returns, and then others."""
    ways = _directions(lines, hull)
    anchors = IntList()
    is_added = new_flags(hull.size)
    for number in range(ways.count):
        rank = _extreme(lines, hull, place(ways, number))
        anchors.push(hull.items[rank])
        for side in range(2):
            edge = (rank + hull.size - side) % hull.size
            if not is_added[edge]:
                is_added[edge] = True
                start = lines.vertex(hull.items[edge])
                end = lines.vertex(hull.items[(edge + 1) % hull.size])
                lines.add(hull.items[edge], scaled(start + end, 0.5), end - start, INFINITY)
    flush_count = lines.anchors.size
    for number in range(ways.count):
        anchor = anchors.items[number]
        lines.add(anchor, lines.vertex(anchor), place(ways, number), INFINITY)
    return flush_count


@cython.cfunc
def _directions(lines: TangentLines, hull: IntList) -> Points:
    """Those of the axes, and others spread as if the hull were stretched to be round."""
    start = lines.vertex(hull.items[0])
    along = vector(0, 0)
    for _ in range(2):
        start += along
        along = vector(0, 0)
        for rank in range(hull.size):
            offset: Vector = lines.vertex(hull.items[rank]) - start
            if dot(offset, offset) > dot(along, along):
                along = offset
    low = lines.vertex(hull.items[_extreme(lines, hull, along)])
    high = lines.vertex(hull.items[_extreme(lines, hull, scaled(along, -1))])
    across = scaled(left(along), cross(along, high - low) / dot(along, along))
    ways = Points(_DIRECTIONS + 4, 0)
    axis = vector(1, 0)
    for _ in range(4):
        ways.add(axis.real, axis.imag)
        for step in range(_DIRECTIONS // 4):
            t = 4.0 * step / _DIRECTIONS
            way: Vector = scaled(along, 1 - t * t) + scaled(across, 2 * t)
            ways.add(way.real, way.imag)
        along, across, axis = across, scaled(along, -1), left(axis)
    return ways


@cython.cfunc
def _extreme(lines: TangentLines, hull: IntList, way: Vector) -> cython.int:
    """The rank of the hull's corner that lies farthest to the right of a direction."""
    origin = lines.vertex(hull.items[0])
    best, least = 0, 0.0
    for rank in range(hull.size):
        poll()
        depth = cross(way, lines.vertex(hull.items[rank]) - origin)
        if depth < least:
            best, least = rank, depth
    return best


@cython.cfunc
def _surrounds(fence: Points, core: Points, hull: IntList) -> cython.bint:
    for edge in range(fence.count):
        a, b = place(fence, edge), place(fence, (edge + 1) % fence.count)
        for rank in range(hull.size):
            poll()
            c = place(core, hull.items[rank])
            if orientation(a.real, a.imag, b.real, b.imag, c.real, c.imag) < 0:
                return False
    return is_simple(indexed_ring(fence))


@cython.cfunc
def boxed_fence(core: Points, corners: cython.int, scale: FenceScale) -> Points:
    """The core's box, or a triangle around it: for shapes at the scale of rounding."""
    west, south, east, north = bounding_box(core, 0, core.count)
    fence = Points(4, core.extra_count)
    add_moved(fence, core, 0, vector(west, south))
    if corners > 3:
        add_moved(fence, core, 0, vector(east, south))
        add_moved(fence, core, 0, vector(east, north))
        add_moved(fence, core, 0, vector(west, north))
    else:
        add_moved(fence, core, 0, vector(east + (east - west) + scale.margin, south))
        add_moved(fence, core, 0, vector(west, north + (north - south) + scale.margin))
    return fence
