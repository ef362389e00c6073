"""Reads polygons as valid rings that do not depend on how they were written."""

from typing import Final

import cython

from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons, add_simple_polygon
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region

# Up to this many vertices, testing all pairs of edges is cheaper than a triangulation.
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
        and 3 <= vertex_count <= _FEW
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
    """Whether it is closed, repeats no point, and neither touches itself nor doubles back."""
    count = points.count - 1
    if not points.coincide(0, count):
        return False
    for edge in range(count):
        before = edge - 1 if edge > 0 else count - 1
        if points.coincide(edge, edge + 1) or (
            points.turn(before, edge, edge + 1) == 0
            and points.precedes(before, edge) != points.precedes(edge, edge + 1)
        ):
            return False
        for other in range(1 if edge == count - 1 else 0, edge - 1):
            if points.meets_triangle(other, other + 1, edge, edge + 1, edge + 1):
                return False
    return True
