"""A path with few links down a corridor that leaves room on both of its sides (Theorem 6)."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.routing.router import Router
from pg_generalize._kernels.routing.sleeve import Sleeve
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.steps import edge_of

# The least room beside the path, in ulps. A loop must fit into it.
_LEAST_ROOM: Final = 2.0**16


@cython.final
@cython.no_gc
@cython.cclass
class CorridorPath:
    """All vertices of the space must need clearance. `width` is that of the narrowest portal."""

    turns: IntList  # From the start to the goal.
    _moved: IntList  # The vertices that were moved to break ties.
    room: float  # About how far the path keeps from the walls.
    _space: FreeSpace
    _places: Points  # Where the moved vertices were.

    def __init__(self, sleeve: Sleeve, width: float) -> None:
        self._space = space = sleeve.space
        self._moved = IntList()
        self._places = Points(0, 0)
        self.room = min(_LEAST_ROOM * space.ulp, width / 2**16)
        router = self._route(sleeve, self.room)
        for _ in range(3):
            if not self._narrow_where_grazed(sleeve, router, width / 256):
                break
            sleeve = Sleeve(space, sleeve.route, sleeve.triangle, sleeve.start, sleeve.goal)
            router = self._route(sleeve, self.room)
        self.turns = router.turns
        # More room is worth a try, but not a link.
        clearance = width / 16
        for _ in range(3 if self._moved.size == 0 else 0):
            router = self._route(sleeve, clearance)
            if router.turns.size <= self.turns.size and self._find_grazes(sleeve, router).size == 0:
                self.turns, self.room = router.turns, clearance
                break
            clearance /= 16
        for index in range(self._moved.size - 1, -1, -1):
            vertex = self._moved.items[index]
            space.points.x[vertex] = self._places.x[index]
            space.points.y[vertex] = self._places.y[index]

    @cython.cfunc
    def _route(self, sleeve: Sleeve, clearance: float) -> Router:
        self._space.clearance = clearance
        router = Router(sleeve)
        router.complete()
        return router

    @cython.cfunc
    def _find_grazes(self, sleeve: Sleeve, router: Router) -> IntList:
        """For each vertex that the path touches, a half-edge of a portal that starts there."""
        space, turns, joins = self._space, router.turns, router.joins
        mesh = space.mesh
        grazes = IntList()
        latest = NONE
        for link in range(turns.size - 1):
            start, end = turns.items[link], turns.items[link + 1]
            for position in range(joins.items[link], joins.items[link + 1]):
                space.work.spend(1)
                edge = edge_of(sleeve.route.items[position])
                if space.points.turn(start, end, mesh.origin[edge]) != 0:
                    edge = mesh.twin[edge]
                vertex = mesh.origin[edge]
                if vertex != latest and space.points.turn(start, end, vertex) == 0:
                    grazes.push(edge)
                    latest = vertex
        return grazes

    @cython.cfunc
    def _narrow_where_grazed(self, sleeve: Sleeve, router: Router, shift: float) -> cython.bint:
        """On a grid, a link can just fit between three corners. Moving them in breaks that tie."""
        points = self._space.points
        grazes = self._find_grazes(sleeve, router)
        for index in range(grazes.size):
            vertex = self._space.mesh.origin[grazes.items[index]]
            x, y = points.x[vertex], points.y[vertex]
            self._moved.push(vertex)
            self._places.add(x, y)
            _move_inwards(self._space, grazes.items[index], shift)
            if _has_folded(self._space, vertex):
                points.x[vertex], points.y[vertex] = x, y
        return grazes.size > 0


@cython.cfunc
def _move_inwards(space: FreeSpace, edge: cython.int, shift: float) -> cython.void:
    """Moves the edge's origin along the bisector of its walls, so that no space is gained."""
    mesh, points = space.mesh, space.points
    out = back = edge
    while mesh.step[out] == 0:
        space.work.spend(1)
        out = following(mesh.twin[out])
    while mesh.step[back] == 0:
        space.work.spend(1)
        back = mesh.twin[preceding(back)]
    vertex, after, before = mesh.origin[edge], mesh.target(out), mesh.target(back)
    x, y = points.x[vertex], points.y[vertex]
    ax, ay = (points.x[after] - x) / mesh.length(out), (points.y[after] - y) / mesh.length(out)
    bx, by = (points.x[before] - x) / mesh.length(back), (points.y[before] - y) / mesh.length(back)
    # The walls' normals cancel at a sharp corner, and their directions at a flat one.
    bend = points.turn(before, vertex, after)
    dx, dy = by - ay + bend * (ax + bx), ax - bx + bend * (ay + by)
    scale = shift / sqrt(dx * dx + dy * dy)
    points.x[vertex] += scale * dx
    points.y[vertex] += scale * dy


@cython.cfunc
def _has_folded(space: FreeSpace, vertex: cython.int) -> cython.bint:
    mesh = space.mesh
    edge = mesh.leaving[vertex]
    while True:
        space.work.spend(1)
        if (
            space.free[triangle_of(edge)]
            and space.points.turn(vertex, mesh.target(edge), mesh.origin[preceding(edge)]) <= 0
        ):
            return True
        edge = mesh.twin[preceding(edge)]
        if edge == mesh.leaving[vertex]:
            return False
