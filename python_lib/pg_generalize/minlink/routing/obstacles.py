"""The space between some polygons and the region around them, and the loop through it."""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_flags, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Flags, Ints
from cython.cimports.pg_generalize.geometry.half_edges import NONE, following, triangle_of
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.mesh import Mesh
from cython.cimports.pg_generalize.geometry.polygon_reader import triangulate_crossing
from cython.cimports.pg_generalize.geometry.region import Region
from cython.cimports.pg_generalize.geometry.triangulation import Triangulation
from cython.cimports.pg_generalize.minlink.routing.loops import Loop
from cython.cimports.pg_generalize.minlink.routing.space import Space
from cython.cimports.pg_generalize.minlink.routing.walker import Walker

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize.minlink.routing.containment import leaves_region


@cython.final
@cython.no_gc
@cython.cclass
class Obstacles:
    """One mesh of both boundaries, and of `bridges`: further walls, in the free space, or None.

    - `solid[triangle]`: it belongs to the polygons.
    - `source[vertex]`: the same vertex in the polygons' own mesh, or NONE.
    - `loop`: the class of the region's boundary, which is that of every enclosure.
    """

    def __init__(self, polygons: Region, region: Region, bridges: Linework | None) -> None:
        linework = Linework(polygons.mesh.points.count + region.mesh.points.count, 0)
        _add_boundary(linework, polygons, 1)
        _add_boundary(linework, region, 0)
        if bridges is None:
            triangulation = Triangulation(linework)
            if triangulation.crossing is not None:
                raise leaves_region("geom", *triangulation.crossing)
        else:
            _add_lines(linework, bridges)
            triangulation = triangulate_crossing(linework, "geom")
        mesh = triangulation.mesh
        vertex_of = triangulation.vertex_of
        self.source = new_ints(mesh.points.count)
        for vertex in range(mesh.points.count):
            self.source[vertex] = NONE
        for vertex in range(polygons.mesh.points.count):
            self.source[vertex_of[vertex]] = vertex

        inside = new_flags(mesh.triangle_count)
        winding = triangulation.winding_numbers()
        for triangle in range(mesh.triangle_count):
            inside[triangle] = winding[triangle] & 1
        self.solid = _solid_triangles(mesh, polygons, vertex_of, inside)
        self._region = Region(mesh, inside)
        free = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            free[triangle] = inside[triangle] and not self.solid[triangle]
        self.space = Space(mesh, free)
        self.loop = Loop(self._walk_boundary(self._find_shell()))

    @cython.cfunc
    def _find_shell(self) -> IntList:
        """The boundary edges of the region's one part that holds the polygons, in order."""
        region, mesh = self._region, self._region.mesh
        reached = new_flags(mesh.triangle_count)
        part = IntList()
        for triangle in range(mesh.triangle_count):
            if self.solid[triangle] and not reached[triangle]:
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
                space.rails[edge] = True
                walker.slide(edge)
        return walker


@cython.cfunc
def _add_boundary(linework: Linework, region: Region, line_number: cython.int) -> cython.void:
    """As a line, a boundary leaves the parity of the winding numbers alone."""
    mesh = region.mesh
    offset = linework.points.count
    for vertex in range(mesh.points.count):
        linework.points.add(mesh.points.x[vertex], mesh.points.y[vertex])
    for edge in range(3 * mesh.triangle_count):
        if region.is_boundary(edge):
            linework.add_line_segment(
                offset + mesh.origin[edge], offset + mesh.target(edge), line_number
            )


@cython.cfunc
def _add_lines(linework: Linework, lines: Linework) -> cython.void:
    offset = linework.points.count
    for point in range(lines.points.count):
        linework.points.add_copy(lines.points, point)
    for segment in range(lines.starts.size):
        linework.add_line_segment(
            offset + lines.starts.items[segment], offset + lines.ends.items[segment], 2
        )


@cython.cfunc
def _solid_triangles(mesh: Mesh, polygons: Region, vertex_of: Ints, inside: Flags) -> Flags:
    """Those of the polygons, which must all be `inside`."""
    own = polygons.mesh
    solid = new_flags(mesh.triangle_count)
    triangles = IntList()
    for own_edge in range(3 * own.triangle_count):
        if not polygons.is_boundary(own_edge):
            continue
        start, end = vertex_of[own.origin[own_edge]], vertex_of[own.target(own_edge)]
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
