"""Walls that join all obstacles into one, so that a loop around them cannot cross itself.

Obstacles that a mesh edge joins get a spanning tree of such edges. Where only a corridor of the
region leads from some to others, the loop passes it twice, and a minimum-link path down the
corridor keeps the two passes apart. This is the construction of Theorem 6.
"""

from __future__ import annotations

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.groups import Groups
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.heap import MinHeap
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.mesh import Mesh
from pg_generalize._kernels.routing.corridors import CorridorPath
from pg_generalize._kernels.routing.obstacles import ObstacleMesh
from pg_generalize._kernels.routing.sleeve import Sleeve
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.steps import CROSS, edge_of, kind_of, step_of


@cython.final
@cython.no_gc
@cython.cclass
class Bridges:
    """Building them uses up the obstacles' space."""

    linework: Linework  # The walls.
    room: float  # About the least width that a loop has beside them.
    _obstacles: ObstacleMesh
    _space: FreeSpace
    _mesh: Mesh
    _is_doubled: Flags  # By half-edge: the loop crosses it both ways, in a corridor.
    _is_junction: Flags  # By triangle: corridors meet there, or one ends at an obstacle.

    def __init__(self, obstacles: ObstacleMesh) -> None:
        self._obstacles = obstacles
        self._space = obstacles.space
        self._mesh = obstacles.space.mesh
        self.linework = Linework(0, 0)
        self.room = INFINITY
        self._join_neighbours()
        self._find_corridors()
        for edge in range(3 * self._mesh.triangle_count):
            if self._is_doubled[edge] and self._is_junction[triangle_of(edge)]:
                self._follow_corridor(edge)

    @cython.cfunc
    def _add(self, start: cython.int, end: cython.int) -> cython.void:
        points, own = self._space.points, self.linework.points
        self.linework.add_segment(
            own.add(points.x[start], points.y[start]), own.add(points.x[end], points.y[end])
        )

    @cython.cfunc
    def _join_neighbours(self) -> cython.void:
        """The cuts of Theorem 6, by Kruskal's algorithm."""
        mesh, space, source = self._mesh, self._space, self._obstacles.source
        groups = Groups(space.vertex_count)
        for edge in range(3 * mesh.triangle_count):
            is_line: cython.bint = mesh.step[edge] != 0 and space.free[mesh.neighbour(edge)]
            if self._obstacles.solid[triangle_of(edge)] or (
                is_line and space.free[triangle_of(edge)]
            ):
                poll()
                groups.join(mesh.origin[edge], mesh.target(edge))
        heap = MinHeap()
        for edge in range(3 * mesh.triangle_count):
            if space.free[triangle_of(edge)]:
                poll()
                start, end = mesh.origin[edge], mesh.target(edge)
                is_between_obstacles: cython.bint = min(source[start], source[end]) != NONE
                if is_between_obstacles and groups.find(start) != groups.find(end):
                    heap.push(edge, mesh.length(edge))
        while not heap.is_empty():
            poll()
            edge = heap.pop()
            if not groups.join(mesh.origin[edge], mesh.target(edge)):
                continue
            start = mesh.origin[edge]
            if not space.passable[edge]:
                # On the region's boundary, the wall bends inwards to let the loop pass outside it.
                middle = self._middle(triangle_of(edge))
                self._add(start, middle)
                start = middle
            self._add(start, mesh.target(edge))
            self.room = min(self.room, mesh.length(edge) / 8)

    @cython.cfunc
    def _find_corridors(self) -> cython.void:
        mesh, space, source = self._mesh, self._space, self._obstacles.source
        cycle = self._obstacles.loop.cycle
        self._is_doubled = new_flags(3 * mesh.triangle_count)
        for index in range(cycle.size):
            step = cycle.items[index]
            if (
                kind_of(step) == CROSS
                and source[space.left(step)] == NONE == source[space.right(step)]
            ):
                self._is_doubled[edge_of(step)] = True
        self._is_junction = new_flags(mesh.triangle_count)
        for triangle in range(mesh.triangle_count):
            poll()
            count = 0
            for edge in range(3 * triangle, 3 * triangle + 3):
                count += self._is_doubled[edge]
            if count % 2 == 1:
                self._is_junction[triangle] = True
                for edge in range(3 * triangle, 3 * triangle + 3):
                    self._set_passable(edge, False)
                    if count == 1 and self._is_doubled[edge]:
                        self._add(mesh.origin[preceding(edge)], self._middle(triangle))
        for vertex in range(space.vertex_count):
            space.needs_clearance[vertex] = True

    @cython.cfunc
    def _set_passable(self, edge: cython.int, is_passable: cython.bint) -> cython.void:
        self._space.passable[edge] = self._space.passable[self._mesh.twin[edge]] = is_passable

    @cython.cfunc
    def _middle(self, triangle: cython.int) -> cython.int:
        """A point of the triangle that lies on no line of a grid."""
        mesh, points = self._mesh, self._space.points
        edge = 3 * triangle
        a, b, c = mesh.origin[edge], mesh.origin[edge + 1], mesh.origin[edge + 2]
        x, y = points.x[a], points.y[a]
        middle = points.add(
            x + 0.3183098861837907 * (points.x[b] - x) + 0.3535533905932738 * (points.x[c] - x),
            y + 0.3183098861837907 * (points.y[b] - y) + 0.3535533905932738 * (points.y[c] - y),
        )
        is_inside: cython.bint = (
            min(points.turn(a, b, middle), points.turn(b, c, middle), points.turn(c, a, middle))
            >= 0
        )
        return middle if is_inside else a

    @cython.cfunc
    def _follow_corridor(self, first: cython.int) -> cython.void:
        mesh, space = self._mesh, self._space
        route = IntList()
        narrowest = INFINITY
        last = first
        while True:
            poll()
            route.push(step_of(last, CROSS))
            narrowest = min(narrowest, mesh.length(last))
            if self._is_junction[mesh.neighbour(last)]:
                break
            entry = mesh.twin[last]
            last = following(entry) if self._is_doubled[following(entry)] else preceding(entry)
        if mesh.twin[last] < first:
            return
        self._set_passable(first, True)
        self._set_passable(last, True)
        start, goal = self._middle(triangle_of(first)), self._middle(mesh.neighbour(last))
        path = CorridorPath(Sleeve(space, route, triangle_of(first), start, goal), narrowest)
        for index in range(path.turns.size - 1):
            self._add(path.turns.items[index], path.turns.items[index + 1])
        self.room = min(self.room, path.room)
        self._set_passable(first, False)
        self._set_passable(last, False)


@cython.cfunc
def add_portal_walls(obstacles: ObstacleMesh, walls: Linework) -> cython.void:
    """Short walls along the portals of each obstacle's vertex that the loop comes to twice.

    A link may otherwise run straight through such a vertex, with no turn to shift it by.
    """
    space, cycle = obstacles.space, obstacles.loop.cycle
    points = space.points
    visits = new_ints(space.vertex_count)
    for index in range(cycle.size):
        poll()
        before, step = cycle.items[(index + cycle.size - 1) % cycle.size], cycle.items[index]
        left, right = space.left(step), space.right(step)
        visits[left] += not space.touches(before, left)
        visits[right] += right != left and not space.touches(before, right)
    for index in range(cycle.size):
        poll()
        left, right = space.left(cycle.items[index]), space.right(cycle.items[index])
        if left != right and visits[left] > 1 and obstacles.source[left] != NONE:
            x, y = points.x[left], points.y[left]
            tip = walls.points.add(x + (points.x[right] - x) / 64, y + (points.y[right] - y) / 64)
            walls.add_segment(walls.points.add(x, y), tip)
