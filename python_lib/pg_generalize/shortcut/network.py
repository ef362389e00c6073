"""Points, lines and polygons as one connected drawing (§7 of the paper)."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Flags, Ints
from cython.cimports.pg_generalize.geometry.half_edges import NONE, triangle_of
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.model import POLYGON, Geometry
from cython.cimports.pg_generalize.geometry.polygon_reader import (
    read_polygon_parts,
    triangulate_crossing,
)
from cython.cimports.pg_generalize.geometry.region import Region
from cython.cimports.pg_generalize.shortcut.spanning_tree import join_by_spanning_tree


@cython.final
@cython.no_gc
@cython.cclass
class Network:
    """`region` has the polygons. Its mesh's constraints are their edges, the lines, and joins."""

    def __init__(self, geometry: Geometry) -> None:
        self._geometry = geometry
        self._linework = linework = Linework(geometry.points.count, geometry.points.extra_count)
        self._first_point = new_ints(geometry.part_kinds.size)
        read_polygon_parts(geometry, "geom").add_boundary_to(linework)
        for part in range(geometry.part_kinds.size):
            if geometry.part_kinds.items[part] == POLYGON:
                continue
            path = geometry.part_starts.items[part]
            first = geometry.path_starts.items[path]
            self._first_point[part] = linework.points.add_copy(geometry.points, first)
            for index in range(first + 1, geometry.path_starts.items[path + 1]):
                point = linework.points.add_copy(geometry.points, index)
                linework.add_line_segment(point - 1, point, part + 1)

        triangulation = triangulate_crossing(linework, "geom")
        self._vertex_of = triangulation.vertex_of
        winding = triangulation.winding_numbers()
        inside = new_flags(len(triangulation.mesh.origin) // 3)
        for triangle in range(len(winding)):
            inside[triangle] = winding[triangle] & 1
        self.region = Region(triangulation.mesh, inside)
        join_by_spanning_tree(self.region)

    @cython.cfunc
    def parts_within(self, hull: Region) -> Flags:
        """For each part of the geometry, whether one polygon of a hull on this mesh covers it."""
        mesh = hull.mesh
        linework = self._linework
        polygon_of = _number_polygons(hull)
        count = self._geometry.part_kinds.size
        holder = new_ints(
            count
        )  # The polygon around all edges so far, or NONE. 0 before the first.
        for segment in range(linework.starts.size):
            part = linework.line_number(segment) - 1
            vertex = self._vertex_of[linework.starts.items[segment]]
            end = self._vertex_of[linework.ends.items[segment]]
            while part != NONE and holder[part] != NONE and vertex != end:
                edge = mesh.edge_towards(vertex, end)
                polygon = max(polygon_of[triangle_of(edge)], polygon_of[mesh.neighbour(edge)])
                holder[part] = polygon if polygon and holder[part] in (0, polygon) else NONE
                vertex = mesh.target(edge)

        is_covered = new_flags(mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if hull.inside[triangle_of(edge)]:
                is_covered[mesh.origin[edge]] = True
        within = new_flags(count)
        for part in range(count):
            if self._geometry.part_kinds.items[part] == POLYGON:
                within[part] = True
            elif holder[part] != NONE:
                within[part] = is_covered[self._vertex_of[self._first_point[part]]]
        return within


@cython.cfunc
def _number_polygons(region: Region) -> Ints:
    """For each triangle, its polygon's number from 1, or 0 outside."""
    numbers = new_ints(region.mesh.triangle_count)
    reached = new_flags(region.mesh.triangle_count)
    triangles = IntList()
    for seed in range(region.mesh.triangle_count):
        if region.inside[seed] and not reached[seed]:
            region.flood(seed, reached, triangles)
            for index in range(triangles.size):
                numbers[triangles.items[index]] = seed + 1
    return numbers
