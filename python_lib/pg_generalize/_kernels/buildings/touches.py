"""Draws rings apart where they touch, by cutting corners off.

Only four square walls can leave one point, so in general rings cannot keep touching. At such a
point every corner but the widest is cut, and a narrower one, which may lie inside it, further back.
"""

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.buildings.footprint import Footprint
from pg_generalize._kernels.geometry.arrays import IntList, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.segments import is_on_segment
from pg_generalize._kernels.geometry.work import Work

# The deepest cut, as a part of the tolerance and of the distance to other edges.
_DEEPEST: Final = 0.25
_CLEARANCE: Final = 0.9


@cython.cfunc
def cut_lengths(footprint: Footprint, work: Work) -> Floats:
    """For each vertex, how much its two edges lose. That is 0 for nearly all."""
    lengths = new_floats(footprint.points.count)
    found = IntList()
    if footprint.rings.path_count() > 1:
        for ring in range(footprint.rings.path_count()):
            for vertex in range(footprint.first_edge(ring), footprint.edge_stop(ring)):
                lengths[vertex] = _cut_length(footprint, ring, vertex, found, work)
    return lengths


@cython.cfunc
def _cut_length(
    footprint: Footprint, ring: cython.int, vertex: cython.int, found: IntList, work: Work
) -> float:
    points = footprint.points
    x, y = points.x[vertex], points.y[vertex]
    own = _half_cosine(footprint, ring, vertex)
    is_widest: cython.bint = True
    factor, reach = _DEEPEST, footprint.tolerance
    _find_edges(footprint, x, y, 0, found, work)
    for index in range(found.size):
        edge = found.items[index]
        ax, ay, bx, by = points.x[edge], points.y[edge], points.x[edge + 1], points.y[edge + 1]
        if not is_on_segment(ax, ay, bx, by, x, y):
            continue
        reach = min(reach, points.distance(edge, edge + 1))
        if edge != vertex and not points.coincide(edge + 1, vertex):
            other = 0.0  # For a ring that passes straight through.
            if points.coincide(edge, vertex):
                other = _half_cosine(footprint, footprint.ring_of(edge), edge)
            if other > own or (other == own and edge < vertex):
                factor *= _CLEARANCE * other
            else:
                is_widest = False
    if is_widest:
        return 0
    _find_edges(footprint, x, y, reach, found, work)
    for index in range(found.size):
        edge = found.items[index]
        ax, ay, bx, by = points.x[edge], points.y[edge], points.x[edge + 1], points.y[edge + 1]
        if not is_on_segment(ax, ay, bx, by, x, y):
            reach = min(reach, segment_distance(ax, ay, bx, by, x, y))
    return factor * reach


@cython.cfunc
def _find_edges(
    footprint: Footprint, x: float, y: float, reach: float, found: IntList, work: Work
) -> cython.void:
    found.size = 0
    last = footprint.points.count - 1
    work.spend(
        footprint.tree().add_near(0, last, x - reach, y - reach, x + reach, y + reach, found)
    )
    count = 0
    for index in range(found.size):
        edge = found.items[index]
        if edge < footprint.edge_stop(footprint.ring_of(edge)):
            found.items[count] = edge
            count += 1
    found.size = count


@cython.cfunc
def _half_cosine(footprint: Footprint, ring: cython.int, vertex: cython.int) -> float:
    """Of half the corner's angle: how near a cut of length 1 comes to the vertex."""
    points, before = footprint.points, footprint.edge_before(ring, vertex)
    back, on = points.distance(vertex, before), points.distance(vertex, vertex + 1)
    if back == 0 or on == 0:
        return 1
    x, y = points.x[vertex], points.y[vertex]
    sum_x = (points.x[before] - x) / back + (points.x[vertex + 1] - x) / on
    sum_y = (points.y[before] - y) / back + (points.y[vertex + 1] - y) / on
    return sqrt(sum_x * sum_x + sum_y * sum_y) / 2
