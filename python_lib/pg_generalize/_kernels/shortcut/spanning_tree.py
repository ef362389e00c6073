"""Connects a mesh's constraints and lone vertices by the shortest edges between vertices."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import full_floats, new_flags, new_floats
from pg_generalize._kernels.geometry.half_edges import GHOST, preceding, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import spatial_order

# The step that a triangulation gives to a line.
_LINE: Final = 2


@cython.cfunc
def join_by_spanning_tree(region: Region) -> cython.void:
    """Prim's algorithm, where what is joined already costs nothing. The joins become lines."""
    mesh = region.mesh
    if mesh.triangle_count == 0:
        _join_in_a_row(mesh)
        return
    nearest = full_floats(mesh.points.count, INFINITY)
    reached = new_flags(mesh.points.count)
    frontier = MinHeap()
    vertex = 0
    while True:
        reached[vertex] = True
        edge = mesh.leaving[vertex]
        while True:
            poll()
            other = mesh.target(edge)
            if other != GHOST and not reached[other]:
                length = -1.0 if _is_joined(region, edge) else mesh.length(edge)
                if length < nearest[other]:
                    nearest[other] = length
                    frontier.push(edge, length)
            edge = mesh.twin[preceding(edge)]
            if edge == mesh.leaving[vertex]:
                break
        while reached[vertex]:
            if frontier.is_empty():
                return
            poll()
            edge = frontier.pop()
            vertex = mesh.target(edge)
        if not _is_joined(region, edge):
            mesh.step[edge] = _LINE
            mesh.step[mesh.twin[edge]] = -_LINE


@cython.cfunc
def _is_joined(region: Region, edge: cython.int) -> cython.bint:
    return region.mesh.step[edge] != 0 or region.inside[triangle_of(edge)] != 0


@cython.cfunc
def _join_in_a_row(mesh: Mesh) -> cython.void:
    """Points on one line: each edge gets a ghost on both sides, so that it is like any other."""
    points = mesh.points
    count = points.count
    if count < 2:
        return
    is_upright: cython.bint = points.x[0] == points.x[1]
    row = spatial_order(points.y if is_upright else points.x, new_floats(count), count)
    mesh.triangle_count = ghosts = 2 * count - 2
    for ghost in range(ghosts):
        poll()
        edge = 3 * ghost
        after = (ghost + 1) % ghosts
        mesh.origin[edge] = row[min(ghost, ghosts - ghost)]
        mesh.origin[edge + 1] = row[min(after, ghosts - after)]
        mesh.origin[edge + 2] = GHOST
        mesh.twin[edge] = 3 * (ghosts - 1 - ghost)
        mesh.twin[edge + 1] = 3 * after + 2
        mesh.twin[3 * after + 2] = edge + 1
        mesh.step[edge] = _LINE if ghost < count - 1 else -_LINE
        mesh.leaving[mesh.origin[edge]] = edge
