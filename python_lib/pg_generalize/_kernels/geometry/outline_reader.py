"""Reads polygons as valid rings that do not depend on how they were written."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.index.vertex_sequence import (
    LEAF_SEGMENTS,
    ROOT,
    VertexSequencePackedRtree,
)
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons, add_simple_polygon
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region

# Up to this many vertices, testing all pairs of edges is cheaper than an index.
_FEW: Final = 48


@cython.cfunc
@cython.exceptval(-1)
def add_outline(outline: Geometry, geometry: Geometry, argument: str) -> cython.int:
    """Appends the polygons as `add_polygons` does, and returns the number of distinct vertices.

    `argument` is the name that errors give the geometry.
    """
    vertex_count = geometry.points.count - 1
    if (
        geometry.path_count() == 1
        and geometry.part_kinds.items[0] == POLYGON
        and vertex_count >= 3
        and _is_simple_ring(geometry.points)
    ):
        add_simple_polygon(outline, geometry.points)
        return vertex_count
    region = read_region(geometry, argument)
    add_polygons(outline, region)
    return region.mesh.points.count


@cython.cfunc
@cython.exceptval(-1)
def _is_simple_ring(points: Points) -> cython.bint:
    """Whether it is closed, repeats no point, and neither touches itself nor doubles back.

    Also false where so many boxes overlap that a triangulation would tell sooner.
    """
    count = points.count - 1
    if not points.coincide(0, count):
        return False
    for edge in range(count):
        poll()
        before = edge - 1 if edge > 0 else count - 1
        if points.coincide(edge, edge + 1) or (
            points.turn(before, edge, edge + 1) == 0
            and points.precedes(before, edge) != points.precedes(edge, edge + 1)
        ):
            return False
    if count <= _FEW:
        return _are_edges_apart(points, 0, 0, count)
    tree = VertexSequencePackedRtree(points)
    return _are_nodes_apart(tree, ROOT, ROOT, tree.span, 0)


@cython.cfunc
@cython.exceptval(-1)
def _are_nodes_apart(
    tree: VertexSequencePackedRtree,
    node: cython.int,
    later: cython.int,
    span: cython.int,
    most_visits: cython.longlong,
) -> cython.bint:
    """For two nodes of `span` edges each, or one with itself."""
    if not tree.overlap(node, later):
        return True
    poll()
    first: cython.int = cython.cast(cython.longlong, node) * span - tree.span
    if node == later:
        # The allowance grows along the ring, so that a hopeless search ends early.
        most_visits = tree.points.count + 16 * cython.cast(cython.longlong, first + span)
    if tree.visits > most_visits:
        return False
    if span == LEAF_SEGMENTS:
        tree.visits += LEAF_SEGMENTS
        return _are_edges_apart(tree.points, first, first + (later - node) * span, span)
    for half in range(2 * later, 2 * later + 2):
        for other in range(min(2 * node + 1, half), 2 * node - 1, -1):
            if not _are_nodes_apart(tree, other, half, span // 2, most_visits):
                return False
    return True


@cython.cfunc
@cython.exceptval(-1)
def _are_edges_apart(
    points: Points, first: cython.int, later: cython.int, span: cython.int
) -> cython.bint:
    """Whether only neighbours meet, of the `span` edges from `first` and those from `later`."""
    count = points.count - 1
    for edge in range(later, min(later + span, count)):
        ax, ay, bx, by = points.x[edge], points.y[edge], points.x[edge + 1], points.y[edge + 1]
        west, east, south, north = min(ax, bx), max(ax, bx), min(ay, by), max(ay, by)
        for other in range(max(first, 1 if edge == count - 1 else 0), min(first + span, edge - 1)):
            ax, bx = points.x[other], points.x[other + 1]
            ay, by = points.y[other], points.y[other + 1]
            gap = max(
                min(ax, bx) - east, west - max(ax, bx), min(ay, by) - north, south - max(ay, by)
            )
            if gap <= 0 and points.meets_triangle(other, other + 1, edge, edge + 1, edge + 1):
                return False
    return True
