"""A homotopy class of paths between two points, and its shortest path."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.routing.funnel import Funnel
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.walker import Walker


@cython.final
@cython.no_gc
@cython.cclass
class Sleeve:
    """The steps `route` from the point `start` in `triangle` to the point `goal`."""

    space: FreeSpace
    route: IntList
    funnel: Funnel
    vertices: Ints  # The corners of the shortest path.
    sides: Ints  # As in `Funnel`.
    first: Ints  # The steps from `first[i]` to `last[i]` touch corner i.
    last: Ints
    triangle: cython.int
    start: cython.int
    goal: cython.int
    end: cython.int  # The number of the last corner, which is the goal.

    def __init__(
        self,
        space: FreeSpace,
        route: IntList,
        triangle: cython.int,
        start: cython.int,
        goal: cython.int,
    ) -> None:
        self.space = space
        self.route = route
        self.triangle = triangle
        self.start = start
        self.goal = goal
        self.funnel = funnel = Funnel(space, route, goal)
        funnel.start(self.new_walker())
        while funnel.reach(funnel.vertices.size):
            pass
        count = funnel.vertices.size
        self.end = count - 1
        # The funnel's lists are taken over, since a path of many laps has millions of corners.
        self.vertices, self.sides = funnel.vertices.view(), funnel.sides.view()
        self.first = funnel.positions.view()
        funnel.forget()
        self.last = new_ints(count)
        for corner in range(count):
            space.work.spend(1)
            vertex = self.vertices[corner]
            first = last = self.first[corner]
            while first > 0 and funnel.touches(first - 1, vertex):
                first -= 1
            while last + 1 < route.size and funnel.touches(last + 1, vertex):
                last += 1
            self.first[corner] = first
            self.last[corner] = last

    @cython.cfunc
    def new_walker(self) -> Walker:
        walker = Walker(self.space, self.route)
        walker.place(0, self.triangle, self.start)
        return walker

    @cython.cfunc
    def place_on(self, walker: Walker, corner: cython.int) -> cython.void:
        """Puts the walker on a corner, in the triangle by which the shortest path leaves it."""
        last = self.last[corner]
        triangle = self.space.triangle_after(self.route.items[last])
        walker.place(last + 1, triangle, self.vertices[corner])

    @cython.cfunc
    def match(self, found: cython.int, passed: cython.int) -> cython.int:
        """The corner after `passed` that is the funnel's corner `found`, or NONE."""
        funnel = self.funnel
        side = funnel.sides.items[found]
        if side == 0:
            return self.end
        position = funnel.route_position(found)
        corner = passed + 1
        while corner < self.end and self.first[corner] <= position:
            if (
                position <= self.last[corner]
                and self.vertices[corner] == funnel.vertices.items[found]
                and self.sides[corner] == side
            ):
                return corner
            corner += 1
        return NONE
