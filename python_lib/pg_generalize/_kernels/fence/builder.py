"""From a geometry to its fence."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.fence.collapse import Collapser
from pg_generalize._kernels.fence.convex import boxed_fence, convex_fence
from pg_generalize._kernels.fence.core import core_of
from pg_generalize._kernels.fence.scale import FenceScale, ring_area
from pg_generalize._kernels.fence.search import FenceSearch
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POINT, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_simple_polygon
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_polygon_parts

# Up to this many corners, a convex fence is tried as well.
_FEW_CORNERS: Final = 8
_MOST_SWEEPS: Final = 8
_FEWEST_SWEEPS: Final = 2
# Between those, the sweeps visit this many edges together.
_SWEPT_EDGES: Final = 8000


@cython.cfunc
def build_fence(geometry: Geometry, corners: cython.int) -> Geometry:
    """A polygon with at most `corners`, from 3 up. It is empty if there is nothing to cover."""
    geometry.require_kinds(POINT, POLYGON, "geom", "points, lines or polygons")
    area, lines = read_polygon_parts(geometry, "geom"), _points_and_lines(geometry)
    result = geometry.blank(POLYGON, 0)
    points = Points(area.mesh.points.count + lines.points.count, geometry.points.extra_count)
    for vertex in range(area.mesh.points.count):
        points.add_copy(area.mesh.points, vertex)
    for vertex in range(lines.points.count):
        points.add_copy(lines.points, vertex)
    if points.count == 0:
        return result
    scale = FenceScale(points, corners, lines.points.count > 0)
    del points
    fence = core_of(geometry, area, lines, scale, corners)
    del area, lines
    if fence.count > corners:
        fence = _fence_around(fence, corners, scale)
    fence.add_copy(fence, 0)
    add_simple_polygon(result, fence)
    return result


@cython.cfunc
def _points_and_lines(geometry: Geometry) -> Linework:
    lines = Linework(0, geometry.points.extra_count)
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POLYGON:
            path = geometry.part_start(part)
            for vertex in range(geometry.path_start(path), geometry.path_stop(path)):
                added = lines.points.add_copy(geometry.points, vertex)
                if vertex > geometry.path_start(path):
                    lines.add_segment(added - 1, added)
    return lines


@cython.cfunc
def _fence_around(core: Points, corners: cython.int, scale: FenceScale) -> Points:
    fence = _searched_fence(core, corners, scale)
    if fence is None and corners == 3:
        # No triangle within the range of longitude and latitude covers half of the world.
        scale.lift_limits()
        fence = _searched_fence(core, corners, scale)
    if fence is None:
        fence = boxed_fence(core, corners, scale)
    hull = hull_of(core)
    return hull if hull.count <= corners and ring_area(hull) <= ring_area(fence) else fence


@cython.cfunc
def _searched_fence(core: Points, corners: cython.int, scale: FenceScale) -> Points | None:
    collapser = Collapser(core, scale)
    collapser.reduce(corners, INFINITY)
    collapsed, sources = collapser.ring(), collapser.survivors()
    del collapser
    search = FenceSearch(core, scale)
    sweeps: cython.int = max(_FEWEST_SWEEPS, min(_SWEPT_EDGES // corners, _MOST_SWEEPS))
    best: Points | None = None
    if collapsed.count <= corners:
        best = search.improved(collapsed, sources, sweeps)
    if corners <= _FEW_CORNERS or best is None:
        sources = IntList()
        convex = convex_fence(
            core, search.lines, search.program, min(corners, _FEW_CORNERS), sources
        )
        if convex is not None:
            convex = search.improved(convex, sources, sweeps)
            if best is None or ring_area(convex) < ring_area(best):
                best = convex
    return best
