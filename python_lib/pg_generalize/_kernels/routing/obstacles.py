"""The space between polygons or lines and the region around them, and the loop through it."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import IntList, full_ints, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, following, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.polygon_reader import triangulate_crossing
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.tangle import add_lines
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.routing.containment import leaves_region
from pg_generalize._kernels.routing.loops import Loop
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.walker import Walker

# The line numbers of segments. The region's boundary has 0.
OF_POLYGON: Final = 1
OF_LINE: Final = 2


@cython.final
@cython.no_gc
@cython.cclass
class ObstacleMesh:
    """One mesh of `shapes`, the region's boundary, and `bridges`: further walls, or None.

    A segment of the shapes is OF_POLYGON, with the area on its left, or OF_LINE. A line lies in the
    region, and keeps off its boundary.
    """

    space: FreeSpace
    loop: Loop  # The class of the region's boundary, which is that of every enclosure.
    solid: Flags  # By triangle: it belongs to the polygons.
    source: Ints  # By vertex: the same point of the shapes, or NONE.
    _region: Region

    def __init__(self, shapes: Linework, region: Region, bridges: Linework | None) -> None:
        linework = Linework(shapes.points.count + region.mesh.points.count, 0)
        # As lines, the shapes leave the parity of the winding numbers alone.
        add_lines(linework, shapes, NONE)
        add_lines(linework, boundary_of(region, 0), 0)
        if bridges is None:
            triangulation = Triangulation(linework)
            if triangulation.crossing is not None:
                raise leaves_region("geom", *triangulation.crossing)
        else:
            add_lines(linework, bridges, OF_LINE)
            triangulation = triangulate_crossing(linework, "geom")
        del linework
        mesh = triangulation.mesh
        vertex_of = triangulation.vertex_of
        self.source = full_ints(mesh.points.count, NONE)
        for vertex in range(shapes.points.count):
            self.source[vertex_of[vertex]] = vertex

        inside = new_flags(mesh.triangle_count)
        winding = triangulation.winding_numbers()
        for triangle in range(mesh.triangle_count):
            inside[triangle] = winding[triangle] & 1
        self.solid = _solid_triangles(mesh, shapes, vertex_of, inside)
        self._region = Region(mesh, inside)
        free = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            free[triangle] = inside[triangle] and not self.solid[triangle]
        self.space = FreeSpace(mesh, free)
        self.loop = Loop(self._walk_boundary(self._find_shell()))

    @cython.cfunc
    def _find_shell(self) -> IntList:
        """The boundary edges of the region's one part that holds the shapes, in order."""
        region, mesh = self._region, self._region.mesh
        reached = new_flags(mesh.triangle_count)
        part = IntList()
        for triangle in range(mesh.triangle_count):
            if not reached[triangle] and (self.solid[triangle] or _has_wall(region, triangle)):
                if part.size > 0:
                    raise InvalidInputError(
                        "geom must lie in one part of region, but reaches a second at "
                        + _place(mesh, 3 * triangle),
                        "Widen region with ST_Buffer until its parts join.",
                    )
                region.flood(triangle, reached, part)
        shell = IntList()
        visited = new_flags(mesh.points.count)
        walked = new_flags(3 * mesh.triangle_count)
        for first in range(3 * mesh.triangle_count):
            if not reached[triangle_of(first)] or walked[first] or not region.is_boundary(first):
                continue
            if shell.size > 0:
                raise _has_holes()
            edge = first
            while not walked[edge]:
                if visited[mesh.origin[edge]]:
                    raise _has_holes()
                walked[edge] = visited[mesh.origin[edge]] = True
                shell.push(edge)
                edge = following(edge)
                while not region.is_boundary(edge):
                    poll()
                    edge = following(mesh.twin[edge])
        return shell

    @cython.cfunc
    def _walk_boundary(self, shell: IntList) -> Walker:
        space, mesh = self.space, self.space.mesh
        walker = Walker(space, IntList())
        last = shell.items[shell.size - 1]
        triangle = triangle_of(last)
        walker.place(0, triangle if space.free[triangle] else NONE, mesh.target(last))
        for index in range(shell.size):
            edge = shell.items[index]
            if space.free[triangle_of(edge)]:
                walker.swing_to(edge)
                walker.point = mesh.target(edge)
            else:
                space.is_zero_width[edge] = True
                walker.slide(edge)
        return walker


@cython.cfunc
def boundary_of(region: Region, line_number: cython.int) -> Linework:
    """It shares the points of the region's mesh."""
    mesh = region.mesh
    linework = Linework(0, mesh.points.extra_count)
    linework.points = mesh.points
    for edge in range(3 * mesh.triangle_count):
        if region.is_boundary(edge):
            linework.add_line_segment(mesh.origin[edge], mesh.target(edge), line_number)
    return linework


@cython.cfunc
def _has_wall(region: Region, triangle: cython.int) -> cython.bint:
    """One with the region on both of its sides."""
    mesh = region.mesh
    for edge in range(3 * triangle, 3 * triangle + 3):
        if mesh.step[edge] != 0 and region.inside[triangle] and region.inside[mesh.neighbour(edge)]:
            return True
    return False


@cython.cfunc
def _solid_triangles(mesh: Mesh, shapes: Linework, vertex_of: Ints, inside: Flags) -> Flags:
    """Those of the polygons, which must all be `inside`."""
    solid = new_flags(mesh.triangle_count)
    triangles = IntList()
    for segment in range(shapes.starts.size):
        if shapes.line_number(segment) != OF_POLYGON:
            continue
        start, end = vertex_of[shapes.starts.items[segment]], vertex_of[shapes.ends.items[segment]]
        while start != end:
            edge = mesh.find_edge(start, end)
            if edge == NONE:
                edge = mesh.edge_towards(start, end)
            if not inside[triangle_of(edge)]:
                raise leaves_region("geom", mesh.points.x[start], mesh.points.y[start])
            if not solid[triangle_of(edge)]:
                mesh.flood(triangle_of(edge), inside, False, solid, triangles)
            start = mesh.target(edge)
    return solid


@cython.cfunc
def _place(mesh: Mesh, edge: cython.int) -> str:
    vertex = mesh.origin[edge]
    return f"POINT({describe(mesh.points.x[vertex])} {describe(mesh.points.y[vertex])})"


def _has_holes() -> InvalidInputError:
    return InvalidInputError(
        "region must have no holes",
        "Fill them with ST_MakePolygon(ST_ExteriorRing(polygon)), "
        "after taking the polygon out of a multipolygon with ST_Dump.",
    )
