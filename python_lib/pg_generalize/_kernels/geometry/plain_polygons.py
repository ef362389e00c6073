"""Recognizes the polygons that need no tidying, which is far cheaper than to triangulate them.

Polygons are plain if their rings are simple, repeat no point, do not touch each other, and are
nested as their roles say. All tests are exact.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_simple_ring, least_vertex
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.predicates import certain_turn
from pg_generalize._kernels.geometry.segments import meet, ray_crossing
from pg_generalize._kernels.geometry.sorting import sort_by_key, spatial_order
from pg_generalize._kernels.geometry.work import Work

# Up to so many points, a lone ring needs no index.
_FEW: Final = 24
_RUN_EDGES: Final = 8
# Counted in comparisons of boxes. Where boxes pile up, as in a spiral, a triangulation is faster.
_BASE_WORK: Final[cython.longlong] = 4000
_WORK_PER_VERTEX: Final[cython.longlong] = 32


@cython.cfunc
def is_plain(polygons: Geometry) -> cython.bint:
    """False too where it is hard to tell. Every part must be a polygon."""
    points = polygons.points
    for ring in range(polygons.path_count()):
        if not _is_ring_without_folds(points, polygons.path_start(ring), polygons.path_stop(ring)):
            return False
    if polygons.path_count() == 1 and points.count <= _FEW:
        return not _meets_itself(points)
    runs = _RingRuns(polygons)
    return runs.are_apart() and (polygons.path_count() == 1 or runs.are_nested())


@cython.cfunc
def add_in_order(tidy: Geometry, polygons: Geometry) -> cython.void:
    """Appends polygons of simple rings, in a form that does not depend on how they were written.

    Shells run counter-clockwise and holes clockwise, each from its least vertex.
    """
    count = polygons.path_count()
    if count == 1:
        _add_ring(tidy, polygons, 0, 1)
    elif count > 1:
        order, shell_of = _rings_in_spatial_order(polygons), _shells(polygons)
        ranks, keys = new_ints(count), new_ints(count)
        for rank in range(count):
            ranks[order[rank]] = rank
        for rank in range(count):
            shell = shell_of[order[rank]]
            keys[rank] = 2 * ranks[shell] + (order[rank] != shell)
        sort_by_key(order, keys)
        for rank in range(count):
            is_hole: cython.bint = keys[rank] & 1 != 0
            if not is_hole:
                tidy.end_part(POLYGON)
            _add_ring(tidy, polygons, order[rank], -1 if is_hole else 1)
    tidy.end_part(POLYGON)


@cython.cfunc
def _add_ring(
    tidy: Geometry, polygons: Geometry, ring: cython.int, direction: cython.int
) -> cython.void:
    first, last = polygons.path_start(ring), polygons.path_stop(ring) - 1
    add_simple_ring(tidy, polygons.points, first, last, direction)


@cython.cfunc
def _rings_in_spatial_order(polygons: Geometry) -> Ints:
    starts = Points(polygons.path_count(), 0)
    for ring in range(polygons.path_count()):
        poll()
        least = least_vertex(polygons.points, polygons.path_start(ring), polygons.path_stop(ring))
        starts.add_copy(polygons.points, least)
    return spatial_order(starts.x, starts.y, starts.count)


@cython.cfunc
def _shells(polygons: Geometry) -> Ints:
    """For each ring, the shell of its polygon."""
    shell_of = new_ints(polygons.path_count())
    for part in range(polygons.part_kinds.size):
        for ring in range(polygons.part_start(part), polygons.part_stop(part)):
            shell_of[ring] = polygons.part_start(part)
    return shell_of


@cython.cfunc
def _is_ring_without_folds(points: Points, first: cython.int, end: cython.int) -> cython.bint:
    """Whether it is closed, and each two edges in a row share only their joint."""
    if end - first < 4 or not points.coincide(first, end - 1):
        return False
    x, y, a = points.x, points.y, end - 2
    for b in range(first, end - 1):
        poll()
        if (x[b] - x[a]) * (x[b + 1] - x[b]) + (y[b] - y[a]) * (y[b + 1] - y[b]) <= 0 and (
            points.turn(a, b, b + 1) == 0
            and (points.coincide(b, b + 1) or points.precedes(a, b) != points.precedes(b, b + 1))
        ):
            return False
        a = b
    return True


@cython.cfunc
def _meets_itself(ring: Points) -> cython.bint:
    """Whether two edges meet that are not in a row."""
    last = ring.count - 1
    for edge in range(last - 2):
        if _meets_any(ring, edge, edge + 2, last if edge > 0 else last - 1):
            return True
    return False


@cython.cfunc
def _advances(points: Points, first: cython.int, last: cython.int) -> cython.bint:
    """Whether every edge of a run surely gains ground along its chord, so that it is simple."""
    x, y = points.x, points.y
    left_x, left_y = y[first] - y[last], x[last] - x[first]
    gains: cython.int = 0
    for a in range(first, last):
        gains += certain_turn(x[a + 1] - x[a], y[a + 1] - y[a], left_x, left_y)
    return gains == last - first


@cython.cfunc
def _meets_any(points: Points, edge: cython.int, first: cython.int, end: cython.int) -> cython.bint:
    """Whether an edge meets one of `first:end`."""
    x, y = points.x, points.y
    ax, ay, bx, by = x[edge], y[edge], x[edge + 1], y[edge + 1]
    west, south, east, north = min(ax, bx), min(ay, by), max(ax, bx), max(ay, by)
    for c in range(first, end):
        cx, cy, dx, dy = x[c], y[c], x[c + 1], y[c + 1]
        if _box_gap(cx, cy, dx, dy, west, south, east, north) <= 0 and meet(
            ax, ay, bx, by, cx, cy, dx, dy
        ):
            return True
    return False


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _box_gap(
    ax: float, ay: float, bx: float, by: float, west: float, south: float, east: float, north: float
) -> float:
    """Positive only if the box of ab misses the other. It takes one branch in place of four."""
    return max(min(ax, bx) - east, west - max(ax, bx), min(ay, by) - north, south - max(ay, by))


@cython.final
@cython.no_gc
@cython.cclass
class _RingRuns:
    """The rings, cut into short runs of edges that are indexed in their order."""

    polygons: Geometry
    firsts: IntList  # For each run, its first edge.
    rings: IntList
    corners: Points  # The box of run i is from point 2i to point 2i + 1.
    tree: VertexSequencePackedRtree
    nearby: IntList
    work: Work

    def __init__(self, polygons: Geometry) -> None:
        self.polygons = polygons
        most = polygons.points.count // _RUN_EDGES + polygons.path_count()
        self.firsts, self.rings, self.nearby = IntList(most), IntList(most), IntList()
        self.corners = Points(2 * most, 0)
        self.work = Work(_BASE_WORK + _WORK_PER_VERTEX * polygons.points.count)
        if polygons.path_count() == 1:
            self.add_runs(0)
        else:
            order = _rings_in_spatial_order(polygons)
            for rank in range(len(order)):
                self.add_runs(order[rank])
        self.tree = VertexSequencePackedRtree(self.corners, 2)

    @cython.cfunc
    def add_runs(self, ring: cython.int) -> cython.void:
        first = self.polygons.path_start(ring)
        while first < self.polygons.path_stop(ring) - 1:
            poll()
            self.firsts.push(first)
            last = self.last(self.rings.push(ring))
            west, south, east, north = bounding_box(self.polygons.points, first, last + 1)
            self.corners.add(west, south)
            self.corners.add(east, north)
            first = last

    @cython.cfunc
    def last(self, run: cython.int) -> cython.int:
        """The vertex where a run ends."""
        end = self.polygons.path_stop(self.rings.items[run])
        return min(self.firsts.items[run] + _RUN_EDGES, end - 1)

    @cython.cfunc
    def find(
        self, first: cython.int, west: float, south: float, east: float, north: float
    ) -> cython.bint:
        """Sets `nearby` to the runs from `first` on that meet a box. False if the work is over."""
        nearby = self.nearby
        nearby.size = 0
        self.work.add(self.tree.add_near(first, self.firsts.size, west, south, east, north, nearby))
        self.work.add(_RUN_EDGES * nearby.size)
        return not self.work.is_over()

    @cython.cfunc
    def are_apart(self) -> cython.bint:
        points, x, y = self.polygons.points, self.corners.x, self.corners.y
        for run in range(self.firsts.size):
            if not _advances(points, self.firsts.items[run], self.last(run)) and self.meet(
                run, run
            ):
                return False
            if not self.find(run + 1, x[2 * run], y[2 * run], x[2 * run + 1], y[2 * run + 1]):
                return False
            for rank in range(self.nearby.size):
                if self.meet(run, self.nearby.items[rank]):
                    return False
        return True

    @cython.cfunc
    def meet(self, run: cython.int, later: cython.int) -> cython.bint:
        """Whether two of their edges meet that are not in a row."""
        points, corners, ring = self.polygons.points, self.corners, self.rings.items[run]
        x, y = points.x, points.y
        west, south = corners.x[2 * later], corners.y[2 * later]
        east, north = corners.x[2 * later + 1], corners.y[2 * later + 1]
        first, end = self.firsts.items[later], self.last(later)
        head, tail = self.polygons.path_start(ring), self.polygons.path_stop(ring) - 1
        is_own: cython.bint = self.rings.items[later] == ring
        for a in range(self.firsts.items[run], self.last(run)):
            if _box_gap(x[a], y[a], x[a + 1], y[a + 1], west, south, east, north) <= 0:
                start = max(first, a + 2) if is_own else first
                self.work.add(end - first)
                if _meets_any(points, a, start, end - 1 if a == head and end == tail else end):
                    return True
        return False

    @cython.cfunc
    def are_nested(self) -> cython.bint:
        """Whether each hole is in the area of its polygon, and no shell in that of another."""
        polygons, shell_of = self.polygons, _shells(self.polygons)
        points, sides = polygons.points, new_ints(len(shell_of))
        for ring in range(len(sides)):
            direction = points.ring_direction(polygons.path_start(ring), polygons.path_stop(ring))
            sides[ring] = direction if ring == shell_of[ring] else -direction
        for ring in range(len(sides)):
            x, y = points.x[polygons.path_start(ring)], points.y[polygons.path_start(ring)]
            if not self.find(0, x, y, INFINITY, y):
                return False
            is_shell: cython.bint = ring == shell_of[ring]
            winding: cython.int = 0
            for rank in range(self.nearby.size):
                run = self.nearby.items[rank]
                other = self.rings.items[run]
                if other != ring and (is_shell or shell_of[other] == shell_of[ring]):
                    winding += sides[other] * self.crossings(run, x, y)
            if winding != (0 if is_shell else 1):
                return False
        return True

    @cython.cfunc
    def crossings(self, run: cython.int, x: float, y: float) -> cython.int:
        xs, ys = self.polygons.points.x, self.polygons.points.y
        total: cython.int = 0
        for a in range(self.firsts.items[run], self.last(run)):
            total += ray_crossing(xs[a], ys[a], xs[a + 1], ys[a + 1], x, y)
        return total
