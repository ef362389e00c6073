"""One polygon's triangles, in coordinates of their own."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Floats, Ints
from pg_generalize._kernels.geometry.half_edges import GHOST, NONE, following, triangle_of
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.plane import segment_distance, side_of
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.hausdorff.spans import leeway, where_left_of


@cython.final
@cython.cclass
class Shape:
    """Half-edges are numbered as in a mesh."""

    world: Points  # The vertices as given.
    x: Floats  # Local: less the origin, in `unit`s, and at most 1.
    y: Floats
    corner: Ints  # The vertex that each half-edge starts at.
    twin: Ints  # NONE on the boundary.
    _visits: Ints  # Equal to `_visit` for the triangles visited.
    is_pinch: Flags  # By vertex: the boundary touches itself there.
    has_pinch: cython.bint
    boundary: IntList  # Its half-edges, in no order.
    triangle_count: cython.int
    _visit: cython.int
    origin_x: float
    origin_y: float
    unit: float
    _half_width: float  # No local coordinate is farther from 0.
    _half_height: float
    resolution: float  # The local length below which world coordinates are noise.
    clearance: float  # How far a start must stay from the boundary, so that its core has area.
    work: Work
    _mesh: Mesh
    _sources: Ints  # Each triangle's number in the mesh.
    _index: PackedRtree

    def __init__(self, mesh: Mesh, sources: Ints) -> None:
        triangle_count: cython.int = len(sources)
        self._mesh, self._sources = mesh, sources
        self.triangle_count = triangle_count
        self.world = Points(triangle_count + 2, mesh.points.extra_count)
        self.corner = new_ints(3 * triangle_count)
        self.twin = new_ints(3 * triangle_count)
        self.boundary = IntList(triangle_count + 2)
        self._visits = new_ints(triangle_count)
        self._visit = 0
        self.work = Work(0)
        self.unit = 1.0

    @cython.cfunc
    def _place(self) -> cython.void:
        world = self.world
        west, south, east, north = bounding_box(world, 0, world.count)
        self.origin_x, self.origin_y = 0.5 * (west + east), 0.5 * (south + north)
        size: float = max(east - west, north - south)
        # A power of two, so that scaling is exact.
        while 2 * self.unit < size:
            self.unit *= 2
        while self.unit >= size and self.unit > 1e-320:
            self.unit /= 2
        self._half_width = max(east - self.origin_x, self.origin_x - west) / self.unit
        self._half_height = max(north - self.origin_y, self.origin_y - south) / self.unit
        self.resolution = 1e-14 + DBL_EPSILON * (max(-west, east, -south, north) / self.unit)
        self.clearance = max(1e-10, 8 * self.resolution)
        local = self.localized(world)
        self.x, self.y = local.x, local.y

        is_met = new_flags(world.count)
        self.is_pinch = new_flags(world.count)
        for index in range(self.boundary.size):
            vertex = self.corner[self.boundary.items[index]]
            self.is_pinch[vertex] = is_met[vertex]
            is_met[vertex] = True
        self.has_pinch = self.boundary.size > world.count

    @cython.cfunc
    def localized(self, points: Points) -> Points:
        local = Points(points.count, 0)
        for index in range(points.count):
            local.add(
                (points.x[index] - self.origin_x) / self.unit,
                (points.y[index] - self.origin_y) / self.unit,
            )
        return local

    @cython.cfunc
    def outermost(self) -> Points:
        """World vertices with the same convex hull as all. The mesh's ghosts may know them."""
        mesh = self._mesh
        if self.world.count < mesh.points.count:
            return self.world
        outermost = Points(16, 0)
        for edge in range(3 * mesh.triangle_count):
            if mesh.origin[edge] == GHOST:
                poll()
                outermost.add_copy(mesh.points, mesh.target(edge))
        return outermost

    @cython.cfunc
    def next_on_boundary(self, edge: cython.int) -> cython.int:
        poll()
        edge = following(edge)
        while self.twin[edge] != NONE:
            edge = following(self.twin[edge])
        return edge

    @cython.cfunc
    @cython.inline
    def ends(
        self, edge: cython.int
    ) -> tuple[cython.double, cython.double, cython.double, cython.double]:
        start, end = self.corner[edge], self.corner[following(edge)]
        return self.x[start], self.y[start], self.x[end], self.y[end]

    @cython.cfunc
    def triangle_behind(self, edge: cython.int) -> cython.int:
        """The mesh's triangle outside a boundary edge, or NONE on the mesh's convex hull."""
        outside = self._mesh.neighbour(3 * self._sources[triangle_of(edge)] + edge % 3)
        return NONE if self._mesh.is_ghost(outside) else outside

    @cython.cfunc
    def mesh_corners(self, triangle: cython.int) -> Points:
        """Of a triangle of the mesh, in local coordinates."""
        corners = Points(3, 0)
        for edge in range(3 * triangle, 3 * triangle + 3):
            corners.add_copy(self._mesh.points, self._mesh.origin[edge])
        return self.localized(corners)

    @cython.cfunc
    def forget_visits(self) -> cython.void:
        self._visit += 1

    @cython.cfunc
    def visit(self, triangle: cython.int) -> cython.bint:
        """True the first time since `forget_visits`."""
        poll()
        is_new: cython.bint = self._visits[triangle] != self._visit
        self._visits[triangle] = self._visit
        return is_new

    @cython.cfunc
    @cython.inline
    def leads_to_visited(self, edge: cython.int) -> cython.bint:
        twin = self.twin[edge]
        return twin != NONE and self._visits[triangle_of(twin)] == self._visit

    @cython.cfunc
    @cython.inline
    def span_in(
        self, triangle: cython.int, ax: float, ay: float, bx: float, by: float
    ) -> tuple[cython.double, cython.double]:
        """The span of a segment in a triangle, with leeway."""
        p, q, r = (
            self.corner[3 * triangle],
            self.corner[3 * triangle + 1],
            self.corner[3 * triangle + 2],
        )
        px, py, qx, qy, rx, ry = self.x[p], self.y[p], self.x[q], self.y[q], self.x[r], self.y[r]
        # Most triangles that are asked about lie clear of the segment's line.
        at_p, at_q = side_of(ax, ay, bx, by, px, py), side_of(ax, ay, bx, by, qx, qy)
        at_r = side_of(ax, ay, bx, by, rx, ry)
        if max(min(at_p, at_q, at_r), -max(at_p, at_q, at_r)) > 64 * leeway():
            return 2, -1
        low, high = where_left_of(0, 1, px, py, qx, qy, ax, ay, bx, by)
        low, high = where_left_of(low, high, qx, qy, rx, ry, ax, ay, bx, by)
        return where_left_of(low, high, rx, ry, px, py, ax, ay, bx, by)

    @cython.cfunc
    @cython.inline
    def find_near(self, ax: float, ay: float, bx: float, by: float, found: IntList) -> cython.void:
        """Sets `found` to the triangles whose boxes meet a segment's. It needs `build_index`."""
        west, east = min(ax, bx) - leeway(), max(ax, bx) + leeway()
        south, north = min(ay, by) - leeway(), max(ay, by) + leeway()
        found.size = 0
        if max(west, -east) <= self._half_width and max(south, -north) <= self._half_height:
            self._index.find(west, south, east, north, found)
        self.work.add(4 + found.size)

    @cython.cfunc
    def find_triangles(
        self, ax: float, ay: float, bx: float, by: float, found: IntList
    ) -> cython.void:
        """Sets `found` to the triangles that a segment meets."""
        self.find_near(ax, ay, bx, by, found)
        near = found.size
        found.size = 0
        for index in range(near):
            poll()
            low, high = self.span_in(found.items[index], ax, ay, bx, by)
            if low <= high:
                found.push(found.items[index])

    @cython.cfunc
    def build_index(self) -> cython.void:
        """Each triangle stands in the index as the diagonal of its box."""
        diagonals = Linework(self.triangle_count, 0)
        diagonals.points = ends = Points(2 * self.triangle_count, 0)
        ends.count = 2 * self.triangle_count
        x, y = self.x, self.y
        for triangle in range(self.triangle_count):
            poll()
            edge = 3 * triangle
            a, b, c = self.corner[edge], self.corner[edge + 1], self.corner[edge + 2]
            start, end = 2 * triangle, 2 * triangle + 1
            ends.x[start], ends.x[end] = min(x[a], x[b], x[c]), max(x[a], x[b], x[c])
            ends.y[start], ends.y[end] = min(y[a], y[b], y[c]), max(y[a], y[b], y[c])
            diagonals.starts.push(start)
            diagonals.ends.push(end)
        self._index = PackedRtree(diagonals)

    @cython.cfunc
    def locate(self, x: float, y: float) -> cython.int:
        """A triangle that holds the point, or NONE."""
        found = IntList()
        self.find_triangles(x, y, x, y, found)
        return found.items[0] if found.size > 0 else NONE

    @cython.cfunc
    def add_draped(self, target: Points, x: float, y: float) -> cython.void:
        """Appends a world point, with the Z and M of the nearest point of the boundary."""
        if target.extra_count == 0:
            target.add(x, y)
            return
        local_x, local_y = (x - self.origin_x) / self.unit, (y - self.origin_y) / self.unit
        least: float = INFINITY
        nearest = 0
        for index in range(self.boundary.size):
            poll()
            ax, ay, bx, by = self.ends(self.boundary.items[index])
            distance = segment_distance(ax, ay, bx, by, local_x, local_y)
            if distance < least:
                least, nearest = distance, self.boundary.items[index]
        edge = Points(3, target.extra_count)
        edge.add_copy(self.world, self.corner[nearest])
        edge.add_copy(self.world, self.corner[following(nearest)])
        target.add_copy(edge, edge.add_on_segment(x, y, 0, 1))


@cython.final
@cython.cclass
class RegionParts:
    """Hands out the polygons of a region, each at a cost in proportion to its own size."""

    _region: Region
    _reached: Flags
    _triangle_number: Ints  # From those of the mesh to those of a shape.
    _vertex_number: Ints  # Likewise, but counting on from `_numbered` + 1.
    _numbered: cython.int  # The vertices of all earlier shapes.
    _next_start: cython.int  # The first triangle not looked at yet.

    def __init__(self, region: Region) -> None:
        self._region = region
        self._next_start = self._numbered = 0
        self._reached = new_flags(region.mesh.triangle_count)
        self._triangle_number = new_ints(region.mesh.triangle_count)
        self._vertex_number = new_ints(region.mesh.points.count)

    @cython.cfunc
    def take(self, all_together: cython.bint) -> Shape:
        """The next polygon, or all that are left as one shape. None after the last."""
        triangles = IntList()
        while self._next_start < self._region.mesh.triangle_count:
            start = self._next_start
            self._next_start += 1
            if self._region.inside[start] and not self._reached[start]:
                if not (all_together or self._region.is_one_polygon):
                    self._region.flood(start, self._reached, triangles)
                    break
                triangles.push(start)
        return self._shape_of(triangles) if triangles.size > 0 else None  # type: ignore[return-value]

    @cython.cfunc
    def _shape_of(self, triangles: IntList) -> Shape:
        mesh = self._region.mesh
        shape = Shape(mesh, triangles.view())
        for index in range(triangles.size):
            self._triangle_number[triangles.items[index]] = index
        for index in range(triangles.size):
            poll()
            for corner in range(3):
                edge, source = 3 * index + corner, 3 * triangles.items[index] + corner
                vertex, twin = mesh.origin[source], mesh.twin[source]
                if self._vertex_number[vertex] <= self._numbered:
                    added = shape.world.add_copy(mesh.points, vertex)
                    self._vertex_number[vertex] = self._numbered + 1 + added
                shape.corner[edge] = self._vertex_number[vertex] - self._numbered - 1
                other = triangle_of(twin)
                if self._region.inside[other]:
                    shape.twin[edge] = 3 * (self._triangle_number[other] - other) + twin
                else:
                    shape.twin[edge] = NONE
                    shape.boundary.push(edge)
        self._numbered += shape.world.count
        shape._place()
        return shape
