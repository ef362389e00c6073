"""Lays lines onto the polygon borders that they run along, and joins their loose ends.

Only OWN lines move: a vertex by less than `snap`, and a segment onto vertices that are within
`snap` of where it was given. What they meet gains a vertex there at most. Lines that merely run
side by side, as contours do, stay apart.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags, Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import spatial_order
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.simplify.layer.members import OWN, Members, copy_point
from pg_generalize._kernels.simplify.layer.retracing import take_extras, valid_or_none
from pg_generalize._kernels.simplify.layer.segment_index import (
    LayerSegments,
    NearSegments,
    foot_on,
    gap_to,
)

_Place = tuple[float, float]

# Segments run along each other if they differ by less than 30 degrees.
_MIN_COSINE: Final = 0.866


@cython.cfunc
def join_lines(members: Members, snap: float) -> Members:
    shapes = members.shapes
    for part in range(shapes.part_kinds.size):
        member = members.member_of.items[shapes.part_start(part)]
        if shapes.part_kinds.items[part] == LINE_STRING and members.role(member) == OWN:
            joiner = _LineJoiner(LayerSegments(members, True), snap)
            joiner.join_all()
            return joiner.new_members()
    return members


@cython.final
@cython.cclass
class _LineJoiner:
    """A segment is known by its first vertex."""

    layer: LayerSegments
    points: Points
    snap: float
    index: NearSegments
    places: Points  # Where each vertex is now.
    is_pinned: Flags  # For each vertex: it has moved, or another has moved to it.
    stops: dict[int, set[_Place]]  # To put into each segment.
    near: IntList  # The segments near the vertex or segment at hand.

    def __init__(self, layer: LayerSegments, snap: float) -> None:
        self.layer, self.snap = layer, snap
        self.points = layer.members.shapes.points
        self.index = NearSegments(layer.linework, layer.work)
        self.places = Points(self.points.count, 0)
        for vertex in range(self.points.count):
            self.places.add(self.points.x[vertex], self.points.y[vertex])
        self.is_pinned = new_flags(self.points.count)
        if layer.members.metric is not None:
            for vertex in range(self.points.count):
                self.is_pinned[vertex] = layer.members.metric.reaches_seam(
                    self.points, vertex, vertex + 1
                )
        self.stops = {}
        self.near = IntList()

    @cython.cfunc
    def is_border(self, vertex: cython.int) -> cython.bint:
        return self.layer.members.shapes.part_kinds.items[self.layer.part_of[vertex]] == POLYGON

    @cython.cfunc
    def is_own_line(self, vertex: cython.int) -> cython.bint:
        kind = self.layer.members.shapes.part_kinds.items[self.layer.part_of[vertex]]
        return kind == LINE_STRING and self.layer.role_of(self.layer.part_of[vertex]) == OWN

    @cython.cfunc
    def join_all(self) -> cython.void:
        points, starts = self.points, self.layer.linework.starts
        order = spatial_order(points.x, points.y, points.count)
        end = 0
        while end < points.count:
            first = end
            is_free: cython.bint = True
            while end < points.count and points.coincide(order[first], order[end]):
                poll()
                is_free = is_free and self.is_own_line(order[end])
                is_free = is_free and not self.is_pinned[order[end]]
                end += 1
            if is_free:
                self.move(order[first:end])
        for rank in range(starts.size):
            if self.is_own_line(starts.items[rank]):
                self.follow_borders(starts.items[rank])

    @cython.cfunc
    def aim(self, a: cython.int, b: cython.int) -> cython.void:
        start: Vector = vector(self.points.x[a], self.points.y[a])
        end: Vector = vector(self.points.x[b], self.points.y[b])
        self.index.aim(self.layer.members.metric, start, start, end, self.snap)

    @cython.cfunc
    def length(self, dx: float, dy: float) -> float:
        dx, dy = self.index.frame.local(0, dx, dy)
        return norm(dx, dy)

    @cython.cfunc
    def name_near(self) -> cython.void:
        for rank in range(self.near.size):
            self.near.items[rank] = self.layer.linework.starts.items[self.near.items[rank]]

    @cython.cfunc
    def move(self, vertices: Ints) -> cython.void:
        """Moves all vertices of one place, so that lines that met there still meet."""
        points, vertex, near = self.points, vertices[0], self.near
        x, y = points.x[vertex], points.y[vertex]
        self.aim(vertex, vertex)
        self.index.find(x, y, self.snap, near)
        self.name_near()
        degree = 0
        runs_along: cython.bint = False
        for rank in range(near.size):
            segment = near.items[rank]
            if points.coincide(segment, vertex) or points.coincide(segment + 1, vertex):
                degree += 1
                runs_along = runs_along or self.is_along_border(segment)
            elif self.is_on(segment, x, y):
                return
        goal = self.nearest_place(vertex, True) if runs_along or degree == 1 else None
        if goal is None and degree == 1:
            goal = self.nearest_place(vertex, False)
        if goal is not None:
            for rank in range(len(vertices)):
                self.places.x[vertices[rank]], self.places.y[vertices[rank]] = goal
                self.is_pinned[vertices[rank]] = True
            self.attach(goal[0], goal[1], self.layer.part_of[vertex])

    @cython.cfunc
    def is_on(self, segment: cython.int, x: float, y: float) -> cython.bint:
        rounding = self.layer.rounding
        return gap_to(self.points, segment, segment + 1, x, y) <= rounding * rounding

    @cython.cfunc
    def is_along_border(self, segment: cython.int) -> cython.bint:
        self.layer.work.spend(self.near.size)
        for rank in range(self.near.size):
            other = self.near.items[rank]
            if self.is_border(other) and self.are_parallel(segment, other):
                return True
        return False

    @cython.cfunc
    def are_parallel(self, a: cython.int, b: cython.int) -> cython.bint:
        x, y = self.points.x, self.points.y
        dot: float = (x[a + 1] - x[a]) * (x[b + 1] - x[b]) + (y[a + 1] - y[a]) * (y[b + 1] - y[b])
        lengths = self.points.distance(a, a + 1) * self.points.distance(b, b + 1)
        return abs(dot) > _MIN_COSINE * lengths

    @cython.cfunc
    def nearest_place(self, vertex: cython.int, on_border: cython.bint) -> _Place | None:
        """On a border or another line: an end if one is near, else a vertex, else on an edge."""
        layer, places, shapes = self.layer, self.places, self.layer.members.shapes
        x, y = self.points.x[vertex], self.points.y[vertex]
        offers = []
        for rank in range(self.near.size):
            segment = self.near.items[rank]
            part = layer.part_of[segment]
            if self.is_border(segment) != on_border or part == layer.part_of[vertex]:
                continue
            foot_x, foot_y = foot_on(self.points, segment, segment + 1, x, y)
            distance = self.length(foot_x - x, foot_y - y)
            if distance < self.snap or self.index.frame.is_flat:
                offers.append((2, distance, foot_x, foot_y))
            for end in range(segment, segment + 2):
                distance = self.length(places.x[end] - x, places.y[end] - y)
                is_inner: cython.bint = on_border or (
                    shapes.first_point(part) < end < shapes.first_point(part + 1) - 1
                )
                if distance < self.snap:
                    offers.append((1 if is_inner else 0, distance, places.x[end], places.y[end]))
        return min(offers)[2:] if offers else None

    @cython.cfunc
    def attach(self, x: float, y: float, mover: cython.int) -> cython.void:
        """Keeps the other parts that are at a place there."""
        for rank in range(self.near.size):
            segment = self.near.items[rank]
            is_end: cython.bint = False
            for end in range(segment, segment + 2):
                if self.places.x[end] == x and self.places.y[end] == y:
                    self.is_pinned[end] = is_end = True
            if not is_end and self.layer.part_of[segment] != mover and self.is_on(segment, x, y):
                self.stops.setdefault(segment, set()).add((x, y))

    @cython.cfunc
    def follow_borders(self, segment: cython.int) -> cython.void:
        """Puts the vertices of the borders beside a segment into it."""
        points = self.points
        a, b = segment, segment + 1
        if points.precedes(b, a):
            a, b = b, a
        self.aim(a, b)
        snap = self.snap * self.index.frame.widest(0)
        south, north = min(points.y[a], points.y[b]), max(points.y[a], points.y[b])
        self.index.tree.find(
            points.x[a] - snap, south - snap, points.x[b] + snap, north + snap, self.near
        )
        self.layer.work.spend(self.near.size)
        self.name_near()
        stops = self.border_stops(a, b)
        if stops or segment in self.stops or self.has_moved(a) or self.has_moved(b):
            for rank in range(self.near.size):  # What ended on the segment still does.
                for end in range(self.near.items[rank], self.near.items[rank] + 2):
                    x, y = points.x[end], points.y[end]
                    is_own: cython.bint = points.coincide(end, a) or points.coincide(end, b)
                    if not is_own and self.is_on(segment, x, y):
                        stops.add((x, y))
            self.stops.setdefault(segment, set()).update(stops)

    @cython.cfunc
    def has_moved(self, vertex: cython.int) -> cython.bint:
        places, points = self.places, self.points
        return places.x[vertex] != points.x[vertex] or places.y[vertex] != points.y[vertex]

    @cython.cfunc
    def border_stops(self, a: cython.int, b: cython.int) -> set[_Place]:
        """Where two borders run beside the segment, it stays with the one that it is on."""
        points = self.points
        low = points.nearest_t(a, b, self.places.x[a], self.places.y[a])
        high = points.nearest_t(a, b, self.places.x[b], self.places.y[b])
        edges = []
        c: cython.int
        d: cython.int
        start: float
        end: float
        for rank in range(self.near.size):
            c, d = self.near.items[rank], self.near.items[rank] + 1
            if not self.is_border(c):
                continue
            start = points.nearest_t(a, b, points.x[c], points.y[c])
            end = points.nearest_t(a, b, points.x[d], points.y[d])
            if end < start:
                c, d, start, end = d, c, end, start
            gap = max(self.offset(a, b, c, d, start <= low), self.offset(b, a, d, c, end >= high))
            if gap < self.snap * self.snap and end > low and start < high:
                key = (points.x[c], points.y[c], points.x[d], points.y[d])
                edges.append((max(start, low), gap, key, end, c, d))
        stops: set[_Place] = set()
        reached, last = low, -1
        for start, _, _, end, c, d in sorted(edges):
            goes_on: cython.bint = last >= 0 and points.coincide(last, c)
            if goes_on or (start >= reached and self.are_parallel(min(a, b), min(c, d))):
                if start > low:
                    stops.add((points.x[c], points.y[c]))
                if end < high:
                    stops.add((points.x[d], points.y[d]))
                reached, last = end, d
        return stops

    @cython.cfunc
    def offset(
        self, a: cython.int, b: cython.int, c: cython.int, d: cython.int, overhangs: cython.bint
    ) -> float:
        """The squared distance of ab and cd, where they begin to run side by side at a and c."""
        points = self.points
        if overhangs:
            return self.index.gap_between(c, d, points.x[a], points.y[a])
        return self.index.gap_between(a, b, points.x[c], points.y[c])

    @cython.cfunc
    def new_members(self) -> Members:
        old = self.layer.members
        members = old.successor()
        for member in range(old.count):
            if old.kinds.items[member] == 0:
                members.add_empty()
                continue
            shape = old.blank(member)
            for part in range(old.first_part(member), old.first_part(member + 1)):
                changed = old.blank(member)
                self.add_part(part, changed, True)
                if self.is_sound(part, changed):
                    shape.add_part_copy(changed, 0)
                else:
                    self.add_part(part, shape, False)
            members.add(shape)
        return members

    @cython.cfunc
    def is_sound(self, part: cython.int, changed: Geometry) -> cython.bint:
        """A line must not shrink to a point, and a polygon must survive rounding."""
        shapes = self.layer.members.shapes
        if shapes.part_kinds.items[part] == POLYGON:
            given_count = shapes.first_point(part + 1) - shapes.first_point(part)
            return changed.points.count == given_count or valid_or_none(changed) is not None
        for point in range(1, changed.points.count):
            if not changed.points.coincide(0, point):
                return True
        return False

    @cython.cfunc
    def add_part(self, part: cython.int, shape: Geometry, is_joined: cython.bint) -> cython.void:
        shapes, points = self.layer.members.shapes, shape.points
        for path in range(shapes.part_start(part), shapes.part_stop(part)):
            for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
                added = copy_point(self.points, vertex, points)
                if is_joined:
                    points.x[added], points.y[added] = self.places.x[vertex], self.places.y[vertex]
                    if vertex in self.stops:
                        self.add_stops(vertex, points)
            shape.end_path()
        shape.end_part(shapes.part_kinds.items[part])

    @cython.cfunc
    def add_stops(self, segment: cython.int, points: Points) -> cython.void:
        a, b, places = segment, segment + 1, self.places
        is_backward: cython.bint = self.points.precedes(b, a)
        if is_backward:
            a, b = b, a
        ends = {(places.x[a], places.y[a]), (places.x[b], places.y[b])}
        stops = [(self.points.nearest_t(a, b, x, y), x, y) for x, y in self.stops[segment] - ends]
        for _, x, y in sorted(stops, reverse=bool(is_backward)):
            take_extras(points, points.add(x, y), self.points, segment)
