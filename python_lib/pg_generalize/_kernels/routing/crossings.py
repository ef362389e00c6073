"""Finds links that cross each other so near a wall that their rounded crossing may lie behind it.

GEOS puts a node on each crossing of a line before it tests the line, so ST_Covers would then be
false though every link is inside. That befalls paths that wind, or that graze the same corner.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import floor, log2

from pg_generalize._kernels.geometry.arrays import IntList, full_ints, new_flags, new_ints
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.half_edges import NONE, preceding
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.segments import is_on_segment
from pg_generalize._kernels.routing.intersector import LineIntersector
from pg_generalize._kernels.routing.space import FreeSpace
from pg_generalize._kernels.routing.walker import Walker

# What counts as near, in ulps.
_REACH: Final = 16.0
# More links than this at one vertex are not compared in pairs, and are all suspect.
_MAX_CONTACTS: Final = 32
# After so many links have been searched for crossings, any link counts as crossed.
_MAX_SCANS: Final[cython.longlong] = 20_000_000


@cython.final
@cython.no_gc
@cython.cclass
class WallCrossings:
    """The vertices at such crossings are marked as needing clearance.

    A link comes nearest to a wall at an end of either. That is a contact with the wall's vertex.
    """

    suspect: Flags  # By line: it may have such a crossing.
    pins: Ints  # By link: a vertex to turn at, which would undo the crossing, or NONE.
    is_clear: cython.bint  # No line is suspect.
    _space: FreeSpace
    _intersector: LineIntersector
    _reach: float  # What counts as near.
    _latest: Ints  # By vertex: the head of its linked list of contacts.
    _links: IntList  # By contact. A link is known by its first point.
    _lines: IntList  # By contact.
    _earlier: IntList  # By contact: the next in its list.
    _routed: Geometry
    _scans_left: cython.longlong
    _link: cython.int  # With `_line`, the one at hand.
    _line: cython.int

    def __init__(self, space: FreeSpace, lines: Geometry) -> None:
        self._space = space
        self._intersector = LineIntersector(space.points)
        self._reach = _REACH * space.ulp
        self._routed = lines
        self._scans_left = _MAX_SCANS
        shift = space.vertex_count
        self.suspect = new_flags(lines.path_count())
        self.pins = new_ints(lines.points.count)
        self.is_clear = True
        self._latest = full_ints(space.vertex_count, NONE)
        self._links, self._lines, self._earlier = IntList(), IntList(), IntList()
        space.points.count = shift
        for index in range(lines.points.count):
            self.pins[index] = NONE
            space.points.add(lines.points.x[index], lines.points.y[index])
        for line in range(lines.path_count()):
            self._line = line
            self._follow(lines.path_start(line) + shift, lines.path_stop(line) + shift - 1)
        for vertex in range(space.vertex_count):
            if self._latest[vertex] != NONE:
                self._compare_contacts(vertex)

    @cython.cfunc
    def _follow(self, first: cython.int, last: cython.int) -> cython.void:
        space = self._space
        walker = Walker(space, IntList())
        walker.triangle = space.locate(first)
        for link in range(first, last):
            space.work.spend(1)
            self._link = link
            walker.place(0, walker.triangle, link)
            self._note_end(walker.triangle, link)
            is_inside: cython.bint = walker.walk_to(link + 1)
            assert is_inside
            for depth in range(walker.detour.size):
                space.work.spend(1)
                self._note_if_near(space.left(walker.detour.items[depth]))
                self._note_if_near(space.right(walker.detour.items[depth]))
            self._note_end(walker.triangle, link + 1)

    @cython.cfunc
    def _note_end(self, triangle: cython.int, end: cython.int) -> cython.void:
        mesh = self._space.mesh
        for edge in range(3 * triangle, 3 * triangle + 3):
            self._note_if_near(mesh.origin[edge])
            if not self._space.passable[edge] and self._is_near(
                end, mesh.origin[edge], mesh.target(edge)
            ):
                self._note(mesh.origin[edge])
                self._note(mesh.target(edge))

    @cython.cfunc
    def _note_if_near(self, vertex: cython.int) -> cython.void:
        if self._is_near(vertex, self._link, self._link + 1):
            self._note(vertex)

    @cython.cfunc
    def _note(self, vertex: cython.int) -> cython.void:
        latest = self._latest[vertex]
        if latest == NONE or self._links.items[latest] != self._link:
            self._latest[vertex] = self._links.push(self._link)
            self._lines.push(self._line)
            self._earlier.push(latest)

    @cython.cfunc
    def _is_near(self, point: cython.int, start: cython.int, end: cython.int) -> cython.bint:
        points = self._space.points
        gap = points.squared_gap(start, end, points.x[point], points.y[point])
        return gap <= self._reach * self._reach

    @cython.cfunc
    def _compare_contacts(self, vertex: cython.int) -> cython.void:
        earlier, links = self._earlier, self._links
        count = 0
        contact = self._latest[vertex]
        while contact != NONE:
            count += 1
            contact = earlier.items[contact]
        contact = self._latest[vertex]
        while contact != NONE:
            self._space.work.spend(1)
            other = earlier.items[contact]
            link = links.items[contact]
            if count > _MAX_CONTACTS or (self._hugs_wall(vertex, link) and self._is_crossed(link)):
                self._blame(vertex, contact)
            if count <= _MAX_CONTACTS:
                while other != NONE:
                    self._compare(vertex, contact, other)
                    other = earlier.items[other]
            contact = earlier.items[contact]

    @cython.cfunc
    def _compare(self, vertex: cython.int, contact: cython.int, other: cython.int) -> cython.void:
        points, intersector = self._space.points, self._intersector
        a, c = self._links.items[contact], self._links.items[other]
        if not self._cross(a, c) or self._is_axis_parallel(a) or self._is_axis_parallel(c):
            return
        kept = points.count
        intersector.set_lines(a, a + 1, c, c + 1)
        crossing = intersector.beside(0, 0)
        if crossing == NONE or (
            self._is_near_wall(crossing, vertex)
            and not self._rounds_inwards(crossing, vertex, a, c)
        ):
            self._blame(vertex, contact)
            self._blame(vertex, other)
        points.count = kept

    @cython.cfunc
    def _blame(self, vertex: cython.int, contact: cython.int) -> cython.void:
        link = self._links.items[contact]
        if not self._is_exactly_on(vertex, link):
            self.is_clear = False
            self._space.needs_clearance[vertex] = self.suspect[self._lines.items[contact]] = True
            if self._is_near(vertex, link, link + 1) and _may_bend(
                self._space, link, vertex, link + 1
            ):
                self.pins[link - self._space.vertex_count] = vertex

    @cython.cfunc
    def _is_exactly_on(self, vertex: cython.int, link: cython.int) -> cython.bint:
        """At an end of the link, or on it with so few bits that no crossing there is rounded."""
        points = self._space.points
        if points.coincide(vertex, link) or points.coincide(vertex, link + 1):
            return True
        if points.turn(link, link + 1, vertex) != 0:
            return False
        unit = 2.0 ** (floor(log2(points.distance(link, link + 1))) - 15)
        for end in range(link, link + 2):
            dx = (points.x[end] - points.x[vertex]) / unit
            dy = (points.y[end] - points.y[vertex]) / unit
            if dx != floor(dx) or dy != floor(dy):
                return False
        return True

    @cython.cfunc
    def _hugs_wall(self, vertex: cython.int, link: cython.int) -> cython.bint:
        """Whether the link touches a wall of the vertex, and all but follows it from there.

        GEOS aims such a link at its next crossing, however far, which may round behind the wall.
        """
        mesh = self._space.mesh
        if self._space.points.turn(link, link + 1, vertex) == 0:
            return False
        passes: cython.bint = self._is_near(vertex, link, link + 1)
        edge = mesh.leaving[vertex]
        while True:
            self._space.work.spend(1)
            if mesh.step[edge] != 0:
                far = mesh.target(edge)
                for end in range(link, link + 2):
                    other = 2 * link + 1 - end
                    if (self._is_on(far, link, link + 1) or self._is_on(end, vertex, far)) and (
                        passes
                        or (
                            self._is_near(other, vertex, far) and not self._is_near(other, far, far)
                        )
                    ):
                        return True
            edge = mesh.twin[preceding(edge)]
            if edge == mesh.leaving[vertex]:
                return False

    @cython.cfunc
    def _is_on(self, point: cython.int, start: cython.int, end: cython.int) -> cython.bint:
        points = self._space.points
        x, y = points.x[point], points.y[point]
        return is_on_segment(points.x[start], points.y[start], points.x[end], points.y[end], x, y)

    @cython.cfunc
    def _is_crossed(self, link: cython.int) -> cython.bint:
        shift = self._space.vertex_count
        for line in range(self._routed.path_count()):
            for other in range(
                self._routed.path_start(line) + shift, self._routed.path_stop(line) + shift - 1
            ):
                self._space.work.spend(1)
                self._scans_left -= 1
                if self._scans_left < 0 or self._cross(link, other):
                    return True
        return False

    @cython.cfunc
    def _cross(self, link: cython.int, other: cython.int) -> cython.bint:
        return self._space.points.segments_cross(link, link + 1, other, other + 1)

    @cython.cfunc
    def _is_axis_parallel(self, link: cython.int) -> cython.bint:
        """Then even a rounded crossing lies on it."""
        points = self._space.points
        return points.x[link] == points.x[link + 1] or points.y[link] == points.y[link + 1]

    @cython.cfunc
    def _rounds_inwards(
        self, crossing: cython.int, vertex: cython.int, a: cython.int, c: cython.int
    ) -> cython.bint:
        """Whether the crossing is inside, however an error of arithmetic shifts each link."""
        space = self._space
        length = max(space.points.distance(a, a + 1), space.points.distance(c, c + 1))
        error = 4 * DBL_EPSILON * length
        for corner in range(4):
            point = self._intersector.beside(
                error if corner & 1 else -error, error if corner & 2 else -error
            )
            if (
                point == NONE
                or space.points.distance(point, crossing) > self._reach
                or space.locate_near(point, vertex) == NONE
            ):
                return False
        return True

    @cython.cfunc
    def _is_near_wall(self, point: cython.int, vertex: cython.int) -> cython.bint:
        """Of the walls that end at the vertex."""
        mesh = self._space.mesh
        edge = mesh.leaving[vertex]
        while True:
            self._space.work.spend(1)
            if mesh.step[edge] != 0 and self._is_near(point, vertex, mesh.target(edge)):
                return True
            edge = mesh.twin[preceding(edge)]
            if edge == mesh.leaving[vertex]:
                return False


@cython.cfunc
def _may_bend(
    space: FreeSpace, start: cython.int, vertex: cython.int, end: cython.int
) -> cython.bint:
    """Whether a link stays inside, and in its class, if it goes by way of the vertex."""
    walker = Walker(space, IntList())
    walker.place(0, space.locate_near(start, vertex), start)
    if not (walker.walk_to(vertex) and walker.walk_to(end) and walker.walk_to(start)):
        return False
    for depth in range(walker.detour.size):
        if not space.holds(walker.detour.items[depth], start):
            return False
    return True
