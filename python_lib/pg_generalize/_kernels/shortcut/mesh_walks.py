"""Walks that counting needs: around a mesh's convex hull, clockwise, and along a ray."""

import cython

from pg_generalize._kernels.geometry.half_edges import GHOST, following, preceding
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.mesh import Mesh


@cython.cfunc
def edge_after_corner(mesh: Mesh) -> cython.int:
    """The real edge of the ghost that starts at the least vertex."""
    least = 0
    for vertex in range(mesh.points.count):
        if mesh.points.precedes(vertex, least):
            least = vertex
    edge = mesh.leaving[least]
    while mesh.origin[preceding(edge)] != GHOST:
        edge = mesh.twin[preceding(edge)]
    return edge


@cython.cfunc
def next_on_convex_hull(mesh: Mesh, edge: cython.int) -> cython.int:
    poll()
    return following(mesh.twin[following(edge)])


@cython.cfunc
def count_corners(mesh: Mesh) -> cython.int:
    first = edge = edge_after_corner(mesh)
    corners = 0
    while corners == 0 or edge != first:
        onward = next_on_convex_hull(mesh, edge)
        if not mesh.points.is_straight(mesh.origin[edge], mesh.origin[onward], mesh.target(onward)):
            corners += 1
        edge = onward
    return corners


@cython.cfunc
def meets_vertex(mesh: Mesh, before: cython.int, vertex: cython.int) -> cython.bint:
    """Whether the way from `before`, straight on through `vertex`, ends at a vertex."""
    points = mesh.points
    edge = mesh.leaving[vertex]
    while True:
        poll()
        right, left = mesh.target(edge), mesh.origin[preceding(edge)]
        if right != GHOST and points.is_straight(before, vertex, right):
            return True
        if min(right, left) != GHOST and (
            points.turn(before, vertex, right) < 0 < points.turn(before, vertex, left)
        ):
            break
        edge = mesh.twin[preceding(edge)]
        if edge == mesh.leaving[vertex]:
            return False

    portal = following(edge)
    while mesh.step[portal] == 0:
        poll()
        edge = mesh.twin[portal]
        apex = mesh.origin[preceding(edge)]
        if apex == GHOST:
            return False
        side = points.turn(before, vertex, apex)
        if side == 0:
            return True
        portal = following(edge) if side > 0 else preceding(edge)
    return False
