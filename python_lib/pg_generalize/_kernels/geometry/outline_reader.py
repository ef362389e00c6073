"""Reads polygons as valid rings that do not depend on how they were written."""

import cython

from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons, add_simple_polygon
from pg_generalize._kernels.geometry.plain_polygons import is_plain
from pg_generalize._kernels.geometry.polygon_reader import read_region


@cython.cfunc
def add_outline(outline: Geometry, geometry: Geometry, argument: str) -> cython.int:
    """Appends the polygons as `add_polygons` does, and returns the number of distinct vertices.

    `argument` is the name that errors give the geometry.
    """
    if (
        geometry.path_count() == 1
        and geometry.part_kinds.items[0] == POLYGON
        and is_plain(geometry)
    ):
        add_simple_polygon(outline, geometry.points)
        return geometry.points.count - 1
    region = read_region(geometry, argument)
    add_polygons(outline, region)
    return region.mesh.points.count
