"""Removes all crossings for certain, by moving every vertex to a grid (Greene and Yao; Hobby).

The grid's cells are four units in the last place of the largest coordinate wide, so that their
corners are doubles too. Each segment is bent through the center of every cell that it passes and
that holds a vertex or a crossing.
"""

import math

import cython

from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.noding import find_crossings, route_through
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.predicates import orientation


@cython.cfunc
def snap_to_grid(points: Points) -> float:
    """Returns the width of a cell. Any of the points alone get this grid, or a finer one."""
    largest = 0.0
    for index in range(points.count):
        largest = max(largest, abs(points.x[index]), abs(points.y[index]))
    cell: float = 4 * math.ulp(largest)
    for index in range(points.count):
        poll()
        points.x[index] = round(points.x[index] / cell) * cell
        points.y[index] = round(points.y[index] / cell) * cell
    return cell


@cython.cfunc
def snap_round(linework: Linework, argument: str) -> cython.void:
    points = linework.points
    cell = snap_to_grid(points)
    hot_cells = Linework(points.count, 0)
    for index in range(points.count):
        _add_center(hot_cells, points.x[index], points.y[index])
    pairs = find_crossings(linework, argument).view()
    for pair in range(0, len(pairs), 2):
        xs, ys = linework.end_coordinates(pairs[pair], pairs[pair + 1])
        column, row = rational.crossing_cell(xs, ys, cell)
        _add_center(hot_cells, column * cell, row * cell)

    centers = hot_cells.points
    cell_index = PackedRtree(hot_cells)
    nearby = IntList()
    for segment in range(linework.starts.size):
        start = linework.starts.items[segment]
        end = linework.ends.items[segment]
        cell_index.find_near(points, start, end, nearby)
        passed = set()
        for rank in range(nearby.size):
            x = centers.x[nearby.items[rank]]
            y = centers.y[nearby.items[rank]]
            if _passes_cell(points, start, end, x, y, cell / 2):
                passed.add((x, y))
        route_through(linework, segment, passed)


@cython.cfunc
def _add_center(cells: Linework, x: float, y: float) -> cython.void:
    """As a segment without length, so that it can be indexed."""
    poll()
    cells.ends.push(cells.starts.push(cells.points.add(x, y)))


@cython.cfunc
def _passes_cell(
    points: Points, a: cython.int, b: cython.int, x: float, y: float, half: float
) -> cython.bint:
    """For a center in the segment's box. Of its corners, a cell holds only the lower left."""
    ax, ay, bx, by = points.x[a], points.y[a], points.x[b], points.y[b]
    side = orientation(ax, ay, bx, by, x - half, y - half)
    return (
        side == 0
        or orientation(ax, ay, bx, by, x + half, y - half) == -side
        or orientation(ax, ay, bx, by, x + half, y + half) == -side
        or orientation(ax, ay, bx, by, x - half, y + half) == -side
    )
