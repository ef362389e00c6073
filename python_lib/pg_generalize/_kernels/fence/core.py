"""One simple ring that covers all parts of an input exactly."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.fence.cells import CoveringCells
from pg_generalize._kernels.fence.collapse import Collapser
from pg_generalize._kernels.fence.ring import indexed_ring, is_simple, mitre
from pg_generalize._kernels.fence.scale import FenceScale, add_moved, place, ring_area
from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import GHOST, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.plane import segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import triangulate_crossing
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.vector import Vector, vector

# Corridors join this many polygons as they are, and two more for each corner. More become cells.
_FEW_POLYGONS: Final = 2000
_FEW_CELLS: Final = 20_000
_MOST_CELLS: Final = 100_000


@cython.cfunc
def core_of(
    geometry: Geometry, area: Region, lines: Linework, scale: FenceScale, corners: cython.int
) -> Points:
    """`area` is the geometry's polygons, and `lines` its points and lines, which it uses up."""
    if scale.extent == 0:
        return corridor(scale.hull, 0, 0, scale)
    core: Points | None = None
    if lines.points.count == 0 and area.part_count() == 1:
        core = _only_shell(area, geometry)
        if core is not None and geometry.part_kinds.size == 1:
            return core
    if area.part_count() <= _FEW_POLYGONS + 2 * min(corners, _FEW_CELLS):
        if core is None:
            core = _joined_shell(geometry, area, lines, scale, corners)
        if core is not None:
            core = _clear_of_rounding(core, geometry, scale)
        if core is not None:
            return core
    area.add_boundary_to(lines)
    core = _joined_shell(geometry, None, lines, scale, corners)
    return padded_hull(scale) if core is None else core


@cython.cfunc
def _joined_shell(
    geometry: Geometry, area: Region | None, lines: Linework, scale: FenceScale, corners: cython.int
) -> Points | None:
    """None if corridors cross too often, or if rounding parts them."""
    linework = Linework(0, geometry.points.extra_count)
    cell_size = 0.0
    try:
        if area is not None:
            area.add_boundary_to(linework)
        if area is None or lines.points.count > 0:
            most: cython.int = min(_FEW_CELLS + 20 * min(corners, _MOST_CELLS), _MOST_CELLS)
            cells = CoveringCells(lines, scale, most)
            cells.add_boundary_to(linework)
            cell_size = cells.size
            area = _union(linework)
            linework = Linework(0, geometry.points.extra_count)
            area.add_boundary_to(linework)
        if area.part_count() > 1:
            _add_corridors(linework, area, scale)
            area = _union(linework)
    except LimitError:
        return None
    shell = _only_shell(area, geometry)
    if shell is None or cell_size == 0:
        return shell
    # A fence with corners to spare would follow the steps of the cells.
    collapser = Collapser(shell, scale)
    collapser.reduce(4, 2 * cell_size)
    shell, hull = collapser.ring(), padded_hull(scale)
    return shell if ring_area(shell) < ring_area(hull) else hull


@cython.cfunc
def _union(linework: Linework) -> Region:
    triangulation = triangulate_crossing(linework, "geom")
    winding = triangulation.winding_numbers()
    inside = new_flags(len(winding))
    for triangle in range(len(winding)):
        inside[triangle] = winding[triangle] > 0
    return Region(triangulation.mesh, inside)


@cython.cfunc
def _add_corridors(linework: Linework, area: Region, scale: FenceScale) -> cython.void:
    """Along a minimum spanning tree of the polygons, and over each point where rings touch."""
    mesh = area.mesh
    parts = Groups(mesh.points.count)
    rings_at = new_ints(mesh.points.count)
    for edge in range(3 * mesh.triangle_count):
        poll()
        if area.inside[triangle_of(edge)]:
            parts.join(mesh.origin[edge], mesh.target(edge))
            rings_at[mesh.origin[edge]] += area.is_boundary(edge)
    gaps = MinHeap()
    for edge in range(3 * mesh.triangle_count):
        poll()
        start, end = mesh.origin[edge], mesh.target(edge)
        if GHOST < start < end and parts.find(start) != parts.find(end):
            gaps.push(edge, mesh.length(edge))
    while not gaps.is_empty():
        poll()
        edge = gaps.pop()
        if parts.join(mesh.origin[edge], mesh.target(edge)):
            ring = corridor(mesh.points, mesh.origin[edge], mesh.target(edge), scale)
            linework.add_ring(ring, 0, ring.count, 1)
    for vertex in range(mesh.points.count):
        if rings_at[vertex] > 1:
            ring = corridor(mesh.points, vertex, vertex, scale)
            linework.add_ring(ring, 0, ring.count, 1)


@cython.cfunc
def corridor(points: Points, start: cython.int, end: cython.int, scale: FenceScale) -> Points:
    squares = Points(8, points.extra_count)
    _add_square(squares, points, start, scale)
    _add_square(squares, points, end, scale)
    return hull_of(squares)


@cython.cfunc
def padded_hull(scale: FenceScale) -> Points:
    squares = Points(4 * scale.hull.count, scale.hull.extra_count)
    for vertex in range(scale.hull.count):
        _add_square(squares, scale.hull, vertex, scale)
    return hull_of(squares)


@cython.cfunc
def _add_square(
    squares: Points, points: Points, middle: cython.int, scale: FenceScale
) -> cython.void:
    half = scale.width / 2
    for corner in range(4):
        offset = vector(half if corner & 1 else -half, half if corner & 2 else -half)
        add_moved(squares, points, middle, scale.clamped(place(points, middle) + offset))


@cython.cfunc
def _only_shell(area: Region, geometry: Geometry) -> Points | None:
    """Its corners, or None unless the area is one polygon."""
    outline = geometry.blank(POLYGON, 0)
    add_polygons(outline, area)
    if outline.part_kinds.size != 1:
        return None
    count = outline.path_stop(0) - 1
    shell = Points(count, outline.points.extra_count)
    for vertex in range(count):
        poll()
        if not outline.points.is_straight((vertex + count - 1) % count, vertex, vertex + 1):
            shell.add_copy(outline.points, vertex)
    return shell


@cython.cfunc
def _clear_of_rounding(core: Points, geometry: Geometry, scale: FenceScale) -> Points | None:
    """Moves the corners outwards that are rounded crossings of the polygons' edges.

    None if the ring is then not simple.
    """
    edges = Linework(0, 0)
    edges.points = geometry.points
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] == POLYGON:
            for path in range(geometry.part_start(part), geometry.part_stop(part)):
                for vertex in range(geometry.path_start(path) + 1, geometry.path_stop(path)):
                    edges.add_segment(vertex - 1, vertex)
    if edges.starts.size == 0:
        return core
    index, nearby = PackedRtree(edges), IntList()
    moved = Points(core.count, core.extra_count)
    reach = scale.margin / 2
    for vertex in range(core.count):
        corner: Vector = place(core, vertex)
        x, y = corner.real, corner.imag
        index.find(x - reach, y - reach, x + reach, y + reach, nearby)
        if _just_misses(edges, nearby, corner, reach):
            before = place(core, (vertex + core.count - 1) % core.count)
            after = place(core, (vertex + 1) % core.count)
            corner += mitre(corner - before, after - corner, scale.margin)
            if not scale.allows(corner):
                return None
        add_moved(moved, core, vertex, scale.clamped(corner))
    return moved if is_simple(indexed_ring(moved)) else None


@cython.cfunc
def _just_misses(edges: Linework, nearby: IntList, corner: Vector, reach: float) -> cython.bint:
    points = edges.points
    x, y = corner.real, corner.imag
    for rank in range(nearby.size):
        start, end = edges.starts.items[nearby.items[rank]], edges.ends.items[nearby.items[rank]]
        ax, ay, bx, by = points.x[start], points.y[start], points.x[end], points.y[end]
        if segment_distance(ax, ay, bx, by, x, y) <= reach and orientation(ax, ay, bx, by, x, y):
            return True
    return False
