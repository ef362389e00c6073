"""Follows segments through a space exactly, and keeps track of the homotopy class."""

from __future__ import annotations

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.half_edges import NONE, following, preceding, triangle_of
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.steps import CROSS, ENTER, LEAVE, SLIDE, kind_of, step_of


@cython.final
@cython.no_gc
@cython.cclass
class Walker:
    """Stands on `point`, having in effect taken the steps `route[:join]` and then `detour`."""

    space: FreeSpace
    route: IntList
    detour: IntList
    labels: IntList  # What `label` was when each step of the detour was taken.
    join: cython.int
    triangle: cython.int  # It covers the point. NONE on a vertex between fans, which is `point`.
    point: cython.int
    label: cython.int
    wall: cython.int  # The half-edge that stopped the last walk, or NONE.

    def __init__(self, space: FreeSpace, route: IntList) -> None:
        self.space = space
        self.route = route
        self.detour = IntList()
        self.labels = IntList()
        self.label = 0

    @cython.cfunc
    def place(self, join: cython.int, triangle: cython.int, point: cython.int) -> cython.void:
        self.join = join
        self.triangle = triangle
        self.point = point
        self.detour.size = self.labels.size = 0

    @cython.cfunc
    def copy_from(self, other: Walker) -> cython.void:
        self.place(other.join, other.triangle, other.point)
        for depth in range(other.detour.size):
            self.detour.push(other.detour.items[depth])
            self.labels.push(other.labels.items[depth])

    @cython.cfunc
    def take(self, step: cython.int) -> cython.void:
        space, route, detour = self.space, self.route, self.detour
        space.work.spend(1)
        self.triangle = space.triangle_after(step)
        undone = space.inverse(step)
        if detour.size > 0:
            if detour.items[detour.size - 1] == undone:
                detour.size -= 1
                self.labels.size -= 1
                return
        elif self.join < route.size and route.items[self.join] == step:
            self.join += 1
            return
        elif self.join > 0 and route.items[self.join - 1] == undone:
            self.join -= 1
            return
        if detour.size == space.max_steps:
            raise LimitError(
                f"the path passes through more than {space.max_steps} triangles of region",
                "Split the path, or simplify region.",
            )
        detour.push(step)
        self.labels.push(self.label)

    @cython.cfunc
    def has_changed_fans(self) -> cython.bint:
        """Whether the detour squeezes through a vertex."""
        for depth in range(self.detour.size):
            if kind_of(self.detour.items[depth]) != CROSS:
                return True
        return False

    @cython.cfunc
    def is_on_thin_wall(self) -> cython.bint:
        """Whether the point lies on a wall that is free on its other side too."""
        space = self.space
        for edge in range(max(3 * self.triangle, 0), 3 * self.triangle + 3):
            if (
                not space.passable[edge]
                and space.free[space.mesh.neighbour(edge)]
                and space.holds(step_of(edge, CROSS), self.point)
            ):
                return True
        return False

    @cython.cfunc
    def walk_to(self, goal: cython.int) -> cython.bint:
        """Goes straight to a point. False if `wall`, or else the vertex `point`, stops it."""
        space = self.space
        mesh, points = space.mesh, space.points
        start = self.point
        self.wall = NONE
        while True:
            if self.triangle == NONE:
                if points.coincide(self.point, goal):
                    return True
            else:
                edge = self._exit(start, goal)
                if edge == NONE:
                    self.point = goal
                    return True
                if points.turn(start, goal, mesh.origin[edge]) == 0:
                    self.point = mesh.origin[edge]
                elif points.turn(start, goal, mesh.target(edge)) == 0:
                    self.point = mesh.target(edge)
                elif space.passable[edge]:
                    self.take(step_of(edge, CROSS))
                    continue
                else:
                    self.wall = edge
                    return False
            if not self._pass_vertex(goal):
                return False

    @cython.cfunc
    def _exit(self, start: cython.int, goal: cython.int) -> cython.int:
        """The edge by which the segment leaves the triangle, or NONE if it ends there."""
        mesh, points = self.space.mesh, self.space.points
        for edge in range(3 * self.triangle, 3 * self.triangle + 3):
            right, left = mesh.origin[edge], mesh.target(edge)
            if points.turn(right, left, goal) < 0 and points.turn(
                start, goal, right
            ) <= 0 <= points.turn(start, goal, left):
                return edge
        return NONE

    @cython.cfunc
    def _pass_vertex(self, goal: cython.int) -> cython.bint:
        """Turns towards the goal on the vertex `point`, in the same fan if that will do."""
        space = self.space
        mesh, points = space.mesh, space.points
        vertex = self.point
        first = mesh.leaving[vertex]
        if self.triangle != NONE:
            first = space.fan_start(space.edge_from(self.triangle, vertex))
        edge = first
        while True:
            space.work.spend(1)
            right = mesh.target(edge)
            if space.free[triangle_of(edge)]:
                left = mesh.origin[preceding(edge)]
                if points.turn(vertex, right, goal) >= 0 >= points.turn(vertex, left, goal):
                    self.swing_to(edge)
                    return True
            elif space.is_zero_width[edge] and (
                points.coincide(right, goal) or points.is_straight(vertex, right, goal)
            ):
                self.slide(edge)
                return True
            edge = mesh.twin[preceding(edge)]
            if edge == first:
                return False

    @cython.cfunc
    def swing_to(self, edge: cython.int) -> cython.void:
        """Moves around the vertex `point` into the triangle of a half-edge that starts there."""
        self._enter_vertex()
        current = self.space.fan_start(edge)
        self.take(step_of(current, LEAVE))
        while current != edge:
            self.take(step_of(preceding(current), CROSS))
            current = self.space.mesh.twin[preceding(current)]

    @cython.cfunc
    def slide(self, edge: cython.int) -> cython.void:
        self._enter_vertex()
        self.take(step_of(edge, SLIDE))
        self.point = self.space.mesh.target(edge)

    @cython.cfunc
    def _enter_vertex(self) -> cython.void:
        if self.triangle == NONE:
            return
        edge = self.space.edge_from(self.triangle, self.point)
        while self.space.passable[edge]:
            self.take(step_of(edge, CROSS))
            edge = following(self.space.mesh.twin[edge])
        self.take(step_of(edge, ENTER))
