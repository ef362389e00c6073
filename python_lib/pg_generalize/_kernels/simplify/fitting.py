"""Spends the slack of a chain on staying close to the input.

The search leaves every vertex as far ahead as it can go. Where the same number of links allows
it, a vertex moves back onto the corner that it cuts, so that a rectangle comes out a rectangle.
"""

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import nearest_t, squared_gap
from pg_generalize._kernels.simplify.chain import (
    Chain,
    position_on,
    roughly_clamped,
    vertex_at_or_after,
    vertex_at_or_before,
)
from pg_generalize._kernels.simplify.link_index import LinkIndex
from pg_generalize._kernels.simplify.tube import Tube

_OWN_LINKS_CHECKED: Final = 12


@cython.cfunc
def fit(tube: Tube, chain: Chain, first: cython.int, obstacles: LinkIndex | None) -> cython.void:
    """Moves the vertices between `first` and the last, from the end, where the slack is."""
    for vertex in range(chain.count - 2, first, -1):
        _settle(tube, chain, vertex)
        corner = farthest_vertex(tube, chain, vertex - 1, vertex + 1)
        if corner >= 0 and _try_move(
            tube, chain, first, vertex, tube.x[corner], tube.y[corner], corner, obstacles
        ):
            continue
        x, y, position = chain.x[vertex], chain.y[vertex], chain.position[vertex]
        x += 0.5 * tube.x_from(x, position)
        y += 0.5 * tube.y_from(y, position)
        _try_move(tube, chain, first, vertex, x, y, position, obstacles)


@cython.cfunc
def _settle(tube: Tube, chain: Chain, vertex: cython.int) -> cython.void:
    """Lets a vertex stand for the nearest point that the input passes on its last stay nearby."""
    x, y, latest = chain.x[vertex], chain.y[vertex], chain.position[vertex]
    earliest = chain.position[vertex - 1]
    least = squared_gap(tube.x_from(x, latest), tube.y_from(y, latest), 0, 0)
    for start in range(vertex_at_or_after(latest) - 1, vertex_at_or_before(earliest) - 1, -1):
        poll()
        from_x, from_y = x - tube.x[start], y - tube.y[start]
        dx, dy = tube.x[start + 1] - tube.x[start], tube.y[start + 1] - tube.y[start]
        gap = squared_gap(from_x, from_y, dx, dy)
        if gap < least:
            t, length = nearest_t(from_x, from_y, dx, dy), sqrt(tube.frames.squared(start, dx, dy))
            position = position_on(start, t, length, tube.radius[start])
            if earliest < position < latest and tube.holds(x, y, position):
                least = gap
                chain.position[vertex] = position
        if not tube.holds(x, y, start):
            return


@cython.cfunc
def farthest_vertex(tube: Tube, chain: Chain, start: cython.int, end: cython.int) -> cython.int:
    """The input's vertex between two of the chain's that is farthest from their segment, or -1."""
    x, y = chain.x[start], chain.y[start]
    dx, dy = chain.x[end] - x, chain.y[end] - y
    squared = dx * dx + dy * dy
    scale = 1 / squared if squared > 1e-300 else 0.0
    corner = -1
    widest = 0.0
    first = vertex_at_or_before(chain.position[start]) + 1
    for vertex in range(first, vertex_at_or_after(chain.position[end])):
        poll()
        from_x, from_y = tube.x[vertex] - x, tube.y[vertex] - y
        t = roughly_clamped((from_x * dx + from_y * dy) * scale, 0, 1)
        from_x, from_y = from_x - t * dx, from_y - t * dy
        gap = from_x * from_x + from_y * from_y
        is_wider: cython.int = gap > widest  # Used as a number, since no branch could be predicted.
        corner, widest = corner + is_wider * (vertex - corner), max(widest, gap)
    return corner


@cython.cfunc
def _try_move(
    tube: Tube,
    chain: Chain,
    first: cython.int,
    vertex: cython.int,
    x: float,
    y: float,
    position: float,
    obstacles: LinkIndex | None,
) -> cython.bint:
    old_x, old_y, old_position = chain.x[vertex], chain.y[vertex], chain.position[vertex]
    chain.move(vertex, x, y, position)
    if (
        tube.holds(x, y, position)
        and tube.admits(chain, vertex - 1, vertex)
        and tube.admits(chain, vertex, vertex + 1)
        and (obstacles is None or _is_clear(chain, first, vertex, obstacles))
    ):
        return True
    chain.move(vertex, old_x, old_y, old_position)
    return False


@cython.cfunc
def _is_clear(
    chain: Chain, first: cython.int, vertex: cython.int, obstacles: LinkIndex
) -> cython.bint:
    end = min(vertex + _OWN_LINKS_CHECKED, chain.count - 1)
    for link in range(vertex - 1, vertex + 1):
        for other in range(max(vertex - _OWN_LINKS_CHECKED, first), end):
            if other != link and obstacles.contacts.clash(
                chain, link, link + 1, chain, other, other + 1
            ):
                return False
        if obstacles.blocks(chain, link, link + 1):
            return False
    return True


@cython.cfunc
def close_with_triangle(tube: Tube, chain: Chain, border: cython.int) -> cython.bint:
    """Continues the chain round a closed border with a wide triangle, if that keeps the bound.

    A ring about as small as the tolerance would otherwise shrink to a sliver.
    """
    points = tube.borders.points
    first, last = tube.borders.first(border), tube.borders.last(border)
    start = chain.count - 1
    chain.add(points.x[last], points.y[last], last)
    tip = farthest_vertex(tube, chain, start, start + 1)
    chain.count -= 1
    if tip < 0:
        return False
    direction = points.ring_direction(first, last + 1)
    third = -1
    largest = 0.0
    for vertex in range(first + 1, last):
        poll()
        area = direction * points.signed_area(first, min(vertex, tip), max(vertex, tip))
        if area > largest:
            third, largest = vertex, area
    if third < 0:
        return False
    corner: cython.int
    for corner in (min(third, tip), max(third, tip), last):
        added = chain.add(points.x[corner], points.y[corner], corner)
        if not tube.admits(chain, added - 1, added):
            chain.count = start + 1
            return False
    return True
