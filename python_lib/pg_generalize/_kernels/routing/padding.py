"""Gives points and lines a sliver of area, so that they can be enclosed as polygons are.

All of them go into one mesh with the region's boundary. Each half-edge of the mesh owns the third
of its triangle between it and the centroid. A pad is a triangle within such a third, so no pad
leaves the region or crosses another, however closely a line follows the boundary.

Pads triple the vertices. A segment that keeps off the boundary can also stay bare, as a wall.
"""

import cython
from cython.cimports.libc.math import hypot

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, preceding, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import triangulate_crossing
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.tangle import add_lines
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.routing.merging import merge_near_lines
from pg_generalize._kernels.routing.obstacles import OF_LINE, OF_POLYGON, boundary_of
from pg_generalize._kernels.routing.space import ulp_of


@cython.cfunc
def padded(
    linework: Linework,
    polygons: Linework,
    region: Region,
    ulps: float,
    leaves_lines_bare: cython.bint,
) -> Linework:
    """`polygons`, and pads about `ulps` wide on the points and lines, which `region` covers.

    Those are in `linework`, which is used up. The result is the shapes that `ObstacleMesh` takes.
    """
    thin_count = linework.points.count
    add_lines(linework, polygons, OF_POLYGON)
    own_count = linework.points.count
    _add_boundary(linework, region)
    given_count = linework.points.count
    width = ulps * ulp_of(linework.points)
    merge_near_lines(linework, width / 2**12)
    pads = _Pads(linework, own_count, width)
    bare = IntList()
    for segment in range(linework.starts.size):
        start, end = linework.starts.items[segment], linework.ends.items[segment]
        owner = linework.line_number(segment)
        if owner == OF_POLYGON:
            pads.keep_segment(start, end)
        is_own: cython.bint = owner == OF_LINE and max(start, end) < own_count
        if leaves_lines_bare and is_own and pads.leave_bare(start, end):
            bare.push(start)
            bare.push(end)
        # A rounded crossing bends a polygon's edge, and pads make up for that.
        elif owner == OF_LINE or (owner == OF_POLYGON and max(start, end) >= given_count):
            pads.pad_segment(start, end)
    for point in range(thin_count):
        pads.pad_point(point)
    outline = pads.outline
    del pads
    linework.points, linework.line_numbers = Points(0, 0), IntList()
    linework.starts, linework.ends = IntList(), IntList()
    rings = Triangulation(outline)
    del outline
    shapes = boundary_of(enclosed_area(rings), OF_POLYGON)
    for index in range(0, bare.size, 2):
        start, end = rings.vertex_of[bare.items[index]], rings.vertex_of[bare.items[index + 1]]
        shapes.add_line_segment(start, end, OF_LINE)
    return shapes


@cython.cfunc
def enclosed_area(rings: Triangulation) -> Region:
    assert rings.crossing is None
    winding = rings.winding_numbers()
    inside = new_flags(rings.mesh.triangle_count)
    for triangle in range(rings.mesh.triangle_count):
        inside[triangle] = winding[triangle] > 0
    return Region(rings.mesh, inside)


@cython.cfunc
def _add_boundary(linework: Linework, region: Region) -> cython.void:
    mesh, points = region.mesh, linework.points
    offset = points.count
    for vertex in range(mesh.points.count):
        # The region's own Z and M are never used, and it need not have any.
        added = points.add_copy(points, 0)
        points.x[added], points.y[added] = mesh.points.x[vertex], mesh.points.y[vertex]
    for edge in range(3 * mesh.triangle_count):
        if region.is_boundary(edge):
            linework.add_line_segment(offset + mesh.origin[edge], offset + mesh.target(edge), 0)


@cython.final
@cython.no_gc
@cython.cclass
class _Pads:
    """Collects an outline. Its methods take points of the linework, which `given` holds."""

    given: Points
    mesh: Mesh
    vertex_of: Ints  # The mesh's vertex for each given point.
    winding: Ints  # By triangle. It is odd in the region.
    outline: Linework
    width: float
    has_pad: Flags  # By half-edge.
    is_covered: Flags  # By vertex: it needs no pad of its own.
    meets_outside: Flags  # By vertex + 1, for the ghost: a triangle outside the region has it.

    def __init__(self, linework: Linework, own_count: cython.int, width: float) -> None:
        triangulation = triangulate_crossing(linework, "geom")
        self.given = given = linework.points
        self.mesh, self.vertex_of = triangulation.mesh, triangulation.vertex_of
        self.winding = triangulation.winding_numbers()
        self.has_pad = new_flags(3 * self.mesh.triangle_count)
        self.is_covered = new_flags(self.mesh.points.count)
        self.meets_outside = new_flags(self.mesh.points.count + 1)
        for edge in range(3 * self.mesh.triangle_count):
            if not self.winding[triangle_of(edge)] & 1:
                self.meets_outside[self.mesh.origin[edge] + 1] = True
        self.outline = Linework(own_count, given.extra_count)
        # These come first, so that they keep their Z and M.
        for point in range(own_count):
            self.outline.points.add_copy(given, point)
        self.width = width

    @cython.cfunc
    def keep_segment(self, start: cython.int, end: cython.int) -> cython.void:
        points = self.outline.points
        self.outline.add_segment(
            points.add_copy(self.given, start), points.add_copy(self.given, end)
        )
        self.is_covered[self.vertex_of[start]] = True

    @cython.cfunc
    def leave_bare(self, start: cython.int, end: cython.int) -> cython.bint:
        """False for a segment that may touch the region's boundary."""
        a, b = self.vertex_of[start], self.vertex_of[end]
        if self.meets_outside[a + 1] or self.meets_outside[b + 1]:
            return False
        if a == b or self.mesh.find_edge(a, b) == NONE:
            return False
        self.is_covered[a] = self.is_covered[b] = True
        return True

    @cython.cfunc
    def pad_segment(self, start: cython.int, end: cython.int) -> cython.void:
        mesh = self.mesh
        vertex, goal = self.vertex_of[start], self.vertex_of[end]
        while vertex != goal:
            edge = mesh.find_edge(vertex, goal)
            if edge == NONE:
                edge = mesh.edge_towards(vertex, goal)
            self._pad_edge(edge, start, end)
            self._pad_edge(mesh.twin[edge], start, end)
            vertex = mesh.target(edge)

    @cython.cfunc
    def _pad_edge(self, edge: cython.int, start: cython.int, end: cython.int) -> cython.void:
        if self.has_pad[edge] or not self.winding[triangle_of(edge)] & 1:
            return
        mesh, points = self.mesh, self.mesh.points
        a, b = mesh.origin[edge], mesh.target(edge)
        self.has_pad[edge] = self.is_covered[a] = self.is_covered[b] = True
        count = points.count
        apex = self._apex(edge)
        if apex >= count:
            height: float = 2 * points.signed_area(a, b, apex) / mesh.length(edge)
            if height > 2 * self.width:
                low = self._between(self._between(a, b, 0.5), apex, self.width / height)
                if self._is_within(low, a, b, apex):
                    apex = low
        self._add_triangle(a, b, apex, start, end)
        points.count = count

    @cython.cfunc
    def pad_point(self, point: cython.int) -> cython.void:
        poll()
        vertex = self.vertex_of[point]
        if self.is_covered[vertex]:
            return
        self.is_covered[vertex] = True
        edge = self._roomiest_edge(vertex)
        if edge == NONE:
            return
        points = self.mesh.points
        count = points.count
        after, apex = self.mesh.target(edge), self._apex(edge)
        right, left = after, apex
        length = self.width
        while apex >= count and 2 * length < self.mesh.length(edge):
            near = self._towards(vertex, self._between(after, apex, 0.125), length)
            far = self._towards(vertex, self._between(after, apex, 0.875), length)
            if (
                self._is_within(near, vertex, after, apex)
                and self._is_within(far, vertex, after, apex)
                and points.turn(vertex, near, far) > 0
            ):
                right, left = near, far
                break
            length *= 4
        self._add_triangle(vertex, right, left, point, point)
        points.count = count

    @cython.cfunc
    def _roomiest_edge(self, vertex: cython.int) -> cython.int:
        """Of the half-edges from the vertex in the region, the one whose third opens widest."""
        mesh, points = self.mesh, self.mesh.points
        best, widest = NONE, -1.0
        edge = mesh.leaving[vertex]
        while True:
            poll()
            if self.winding[triangle_of(edge)] & 1:
                a, b = mesh.target(edge), mesh.origin[preceding(edge)]
                reach = hypot(
                    points.x[a] + points.x[b] - 2 * points.x[vertex],
                    points.y[a] + points.y[b] - 2 * points.y[vertex],
                )
                opening: float = mesh.area(triangle_of(edge)) / mesh.length(edge)
                opening /= reach + self.width
                if best == NONE or opening > widest:
                    best, widest = edge, opening
            edge = mesh.twin[preceding(edge)]
            if edge == mesh.leaving[vertex]:
                return best

    @cython.cfunc
    def _apex(self, edge: cython.int) -> cython.int:
        """The centroid as a new point, or the far corner if the triangle is too thin for one."""
        mesh = self.mesh
        first = 3 * triangle_of(edge)
        a, b, c = mesh.origin[first], mesh.origin[first + 1], mesh.origin[first + 2]
        centroid = self._between(a, self._between(b, c, 0.5), 2.0 / 3.0)
        return centroid if self._is_within(centroid, a, b, c) else mesh.origin[preceding(edge)]

    @cython.cfunc
    def _between(self, start: cython.int, end: cython.int, t: float) -> cython.int:
        points = self.mesh.points
        x, y = points.x[start], points.y[start]
        return points.add(x + t * (points.x[end] - x), y + t * (points.y[end] - y))

    @cython.cfunc
    def _towards(self, start: cython.int, end: cython.int, length: float) -> cython.int:
        distance = self.mesh.points.distance(start, end)
        return self._between(start, end, length / distance if distance > 2 * length else 0.5)

    @cython.cfunc
    def _is_within(
        self, point: cython.int, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.bint:
        points = self.mesh.points
        return min(points.turn(a, b, point), points.turn(b, c, point), points.turn(c, a, point)) > 0

    @cython.cfunc
    def _add_triangle(
        self, a: cython.int, b: cython.int, c: cython.int, start: cython.int, end: cython.int
    ) -> cython.void:
        """Its corners take Z and M from the linework between `start` and `end`."""
        first = self._add_corner(a, start, end)
        second = self._add_corner(b, start, end)
        third = self._add_corner(c, start, end)
        self.outline.add_segment(first, second)
        self.outline.add_segment(second, third)
        self.outline.add_segment(third, first)

    @cython.cfunc
    def _add_corner(self, corner: cython.int, start: cython.int, end: cython.int) -> cython.int:
        given, points = self.given, self.mesh.points
        scratch = given.add_on_segment(points.x[corner], points.y[corner], start, end)
        added = self.outline.points.add_copy(given, scratch)
        given.count = scratch
        return added
