"""Adds a vertex to a wall wherever a reflex vertex faces it across a neck."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import following, preceding, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.geometry.plane import lerp, norm, segment_distance
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.triangulation import Triangulation
from pg_generalize._kernels.geometry.work import Work

# No foot is added where a vertex of the wall is nearer to it than this part of the neck's width.
_LEAST_GAP: Final = 0.2
# The cosine by which a vertex's own edges may lean towards the wall, so that right angles count.
_LEAN: Final = 0.05
# Triangles searched, for each vertex. Past that, a wall looks only at its own triangle.
_STEPS: Final[cython.longlong] = 64


@cython.final
@cython.no_gc
@cython.cclass
class FootedRegion:
    region: Region
    is_foot: Flags  # For each vertex.

    def __init__(self, region: Region) -> None:
        """It stays as it is if rounded feet would make walls cross."""
        count = region.mesh.points.count
        self.region, self.is_foot = region, new_flags(count)
        walls = _FootFinder(region).walls()
        if walls.points.count == count:
            return
        triangulation = Triangulation(walls)
        if triangulation.crossing is not None or triangulation.has_cancelled:
            return
        winding = triangulation.winding_numbers()
        inside = new_flags(len(winding))
        for triangle in range(len(winding)):
            inside[triangle] = winding[triangle] == 1
        footed = Region(triangulation.mesh, inside)
        if (
            footed.edge_count() == walls.starts.size
            and footed.mesh.points.count == walls.points.count
        ):
            self.region, self.is_foot = footed, new_flags(walls.points.count)
            for point in range(count, walls.points.count):
                self.is_foot[triangulation.vertex_of[point]] = True


@cython.final
@cython.no_gc
@cython.cclass
class _FootFinder:
    region: Region
    mesh: Mesh
    points: Points
    before: Ints  # For each vertex, its neighbours on the boundary.
    after: Ints
    reached_by: Ints  # For each triangle, one more than the last wall whose search came there.
    portals: IntList
    facing: MinHeap  # The vertices across a neck from the current wall, in their order along it.
    work: Work

    def __init__(self, region: Region) -> None:
        mesh = region.mesh
        self.region, self.mesh, self.points = region, mesh, mesh.points
        self.before, self.after = new_ints(mesh.points.count), new_ints(mesh.points.count)
        for edge in range(3 * mesh.triangle_count):
            if region.is_boundary(edge):
                self.after[mesh.origin[edge]] = mesh.target(edge)
                self.before[mesh.target(edge)] = mesh.origin[edge]
        self.reached_by = new_ints(mesh.triangle_count)
        self.portals, self.facing = IntList(), MinHeap()
        self.work = Work(_STEPS * mesh.points.count + 1_000_000)

    @cython.cfunc
    def walls(self) -> Linework:
        """The region's boundary. Its points are the region's, and then the feet."""
        walls = Linework(self.points.count, self.points.extra_count)
        for vertex in range(self.points.count):
            walls.points.add_copy(self.points, vertex)
        for edge in range(3 * self.mesh.triangle_count):
            if self.region.is_boundary(edge):
                self.search(edge)
                self.add_wall(walls, self.mesh.origin[edge], self.mesh.target(edge))
        return walls

    @cython.cfunc
    def search(self, wall: cython.int) -> cython.void:
        """Within the wall's length of its middle. From farther off, one of its ends will do."""
        mesh, x, y = self.mesh, self.points.x, self.points.y
        start, end = mesh.origin[wall], mesh.target(wall)
        middle_x, middle_y = (x[start] + x[end]) / 2, (y[start] + y[end]) / 2
        radius = self.points.distance(start, end)
        self.reached_by[triangle_of(wall)] = wall + 1
        self.portals.push(wall)
        while self.portals.size > 0:
            poll()
            self.work.add(1)
            portal = self.portals.pop()
            apex = mesh.origin[preceding(portal)]
            if norm(x[apex] - middle_x, y[apex] - middle_y) <= radius:
                if self.faces(apex, start, end):
                    self.facing.push(apex, self.points.nearest_t(start, end, x[apex], y[apex]))
            elif portal == wall:
                return
            for _ in range(0 if self.work.is_over() else 2):
                portal = following(portal)
                a, b, beyond = mesh.origin[portal], mesh.target(portal), mesh.neighbour(portal)
                if (
                    self.region.inside[beyond]
                    and self.reached_by[beyond] != wall + 1
                    and segment_distance(x[a], y[a], x[b], y[b], middle_x, middle_y) < radius
                ):
                    self.reached_by[beyond] = wall + 1
                    self.portals.push(mesh.twin[portal])

    @cython.cfunc
    def faces(self, vertex: cython.int, start: cython.int, end: cython.int) -> cython.bint:
        """Whether it is reflex, and the way between it and the wall widens on both sides."""
        points = self.points
        before, after = self.before[vertex], self.after[vertex]
        if points.turn(before, vertex, after) >= 0 or points.turn(start, end, vertex) <= 0:
            return False
        height = self.height(vertex, start, end)
        return self.height(before, start, end) >= height - _LEAN * points.distance(
            before, vertex
        ) and self.height(after, start, end) >= height - _LEAN * points.distance(after, vertex)

    @cython.cfunc
    def height(self, vertex: cython.int, start: cython.int, end: cython.int) -> float:
        return 2 * self.points.signed_area(start, end, vertex) / self.points.distance(start, end)

    @cython.cfunc
    def add_wall(self, walls: Linework, start: cython.int, end: cython.int) -> cython.void:
        """Through the feet of `facing`."""
        x, y = self.points.x, self.points.y
        rounding: float = (
            256 * DBL_EPSILON * max(abs(x[start]), abs(y[start]), abs(x[end]), abs(y[end]))
        )
        last = start
        while not self.facing.is_empty():
            poll()
            vertex = self.facing.pop()
            t = self.points.nearest_t(start, end, x[vertex], y[vertex])
            foot_x = x[vertex] if y[start] == y[end] else lerp(x[start], x[end], t)
            foot_y = y[vertex] if x[start] == x[end] else lerp(y[start], y[end], t)
            gap: float = min(
                norm(foot_x - walls.points.x[last], foot_y - walls.points.y[last]),
                norm(foot_x - x[end], foot_y - y[end]),
            )
            if 0 < t < 1 and gap > _LEAST_GAP * self.height(vertex, start, end) > rounding:
                foot = walls.points.add_on_segment(foot_x, foot_y, start, end)
                walls.add_segment(last, foot)
                last = foot
        walls.add_segment(last, end)
