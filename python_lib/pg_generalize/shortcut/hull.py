"""The shortcut hull of a region.

Whatever the method, the hull is a set of triangles of a triangulation on the region's vertices.
So it is valid and covers the region exactly (inner side: is covered), however costs are rounded.
"""

import cython
from cython.cimports.pg_generalize.geometry.region import Region
from cython.cimports.pg_generalize.shortcut.exact import insert_optimal_shortcuts
from cython.cimports.pg_generalize.shortcut.hole_free import cheapest_hole_free_filling
from cython.cimports.pg_generalize.shortcut.hull import DELAUNAY, EXACT
from cython.cimports.pg_generalize.shortcut.min_cut import cheapest_filling
from cython.cimports.pg_generalize.shortcut.terrain import Terrain

from pg_generalize._errors import InvalidInputError


@cython.final
@cython.cclass
class Hull:
    """The hull shares the source's mesh, and changes it."""

    def __init__(
        self,
        source: Region,
        lam: float,
        is_outer: cython.bint,
        allow_holes: cython.bint,
        method: cython.int,
    ) -> None:
        terrain = Terrain(source, is_outer, lam)
        part_count = source.part_count()
        obstacle = _obstacle_to_exact(source, part_count, is_outer)
        if obstacle and method == EXACT:
            raise InvalidInputError(
                f"method 'exact' cannot solve {obstacle}", "Use method 'auto' or 'delaunay'."
            )
        self.is_optimal = not obstacle and method != DELAUNAY
        if self.is_optimal and 0 < lam < 1:
            self.is_optimal = insert_optimal_shortcuts(terrain, allow_holes, method == EXACT) != 0

        if lam == 1 and (part_count == 1 or not is_outer):
            # A bay may be so shallow that its lid is no shorter than its shore, once rounded.
            filled = terrain.water.inside
        elif allow_holes:
            filled = cheapest_filling(terrain, terrain.fill_costs())
        else:
            filled = cheapest_hole_free_filling(terrain)
        self.region = terrain.hull(filled)
        self.cost = terrain.cost(filled)


@cython.cfunc
def _obstacle_to_exact(source: Region, part_count: cython.int, is_outer: cython.bint) -> str:
    """Why the water need not consist of simple polygons, or nothing."""
    if part_count > 1:
        return f"several polygons together, and geom has {part_count}"
    # Only a simple polygon has two triangles fewer than vertices.
    if not is_outer and source.triangle_count() > max(source.mesh.points.count - 2, 0):
        return "the inner side of a polygon with holes"
    return ""
