"""The vertices of a result, and the greedy path that turns in objects (§4.2)."""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, length, unit
from pg_generalize._kernels.stabbing.constants import ENTRY, EXIT
from pg_generalize._kernels.stabbing.line_finder import LineFinder
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.plane import MARGIN, on_line


@cython.final
@cython.cclass
class Route:
    points: Points
    items: IntList
    roles: IntList  # Each vertex is ENTRY to its item, EXIT from it, or BETWEEN it and the next.

    def __init__(self) -> None:
        self.points = Points(4, 0)
        self.items = IntList()
        self.roles = IntList()

    @cython.cfunc
    def add(self, point: Vector, item: cython.int, role: cython.int) -> cython.void:
        self.points.add(point.real, point.imag)
        self.items.push(item)
        self.roles.push(role)

    @cython.cfunc
    def add_crossing(
        self, objects: Objects, item: cython.int, side: cython.int, direction: Vector, offset: float
    ) -> cython.void:
        self.add(
            on_line(direction, offset, objects.crossing(item, side, direction, offset)), item, side
        )

    @cython.cfunc
    def add_link(self, finder: LineFinder, first: cython.int, last: cython.int) -> cython.void:
        self.add_crossing(finder.objects, first, ENTRY, finder.direction, finder.offset)
        self.add_crossing(finder.objects, last, EXIT, finder.direction, finder.offset)

    @cython.cfunc
    def point(self, index: cython.int) -> Vector:
        return vector(self.points.x[index], self.points.y[index])

    @cython.cfunc
    def reversed(self) -> Route:
        route = Route()
        for index in range(self.points.count - 1, -1, -1):
            poll()
            route.add(self.point(index), self.items.items[index], self.roles.items[index])
        return route


@cython.cfunc
def join_longest_lines(finder: LineFinder) -> Route:
    """Theorem 8: any path needs a link for each of the k lines, and this one has at most 2k − 1."""
    route = Route()
    objects = finder.objects
    first = 0
    while first < objects.count:
        end = finder.find(first, objects.count)
        if first == 0 or not _cuts_across(finder, route, first, end):
            route.add_crossing(objects, first, ENTRY, finder.direction, finder.offset)
        route.add_crossing(objects, end - 1, EXIT, finder.direction, finder.offset)
        first = end
    return route


@cython.cfunc
def _cuts_across(
    finder: LineFinder, route: Route, first: cython.int, end: cython.int
) -> cython.bint:
    """Whether one link from the route's end to that of the found line does for two.

    If so, it becomes the found line.
    """
    start = route.point(route.points.count - 1)
    position = finder.objects.crossing(end - 1, EXIT, finder.direction, finder.offset)
    goal = on_line(finder.direction, finder.offset, position)
    if length(goal - start) <= MARGIN:
        return False
    direction = unit(goal - start)
    if finder.walk(first, end, direction, cross(direction, start), dot(direction, start)) < end:
        return False
    finder.direction, finder.offset = direction, cross(direction, start)
    return True


@cython.cfunc
def join_points(finder: LineFinder) -> Route:
    """A path that turns only between consecutive points can do no better than turn at them."""
    route = Route()
    objects = finder.objects
    route.add(objects.place(0), 0, ENTRY)
    last = 0
    while last < objects.count - 1:
        poll()
        last = last + 1 if _is_corner(objects, last + 1) else finder.find(last, objects.count) - 1
        route.add(objects.place(last), last, EXIT)
    return route


@cython.cfunc
def _is_corner(objects: Objects, item: cython.int) -> cython.bint:
    """Whether a point is plainly off the line through its neighbours, which saves a search."""
    if item + 1 == objects.count:
        return True
    chord = objects.place(item + 1) - objects.place(item - 1)
    return abs(cross(chord, objects.place(item) - objects.place(item - 1))) > 4 * MARGIN * length(
        chord
    )
