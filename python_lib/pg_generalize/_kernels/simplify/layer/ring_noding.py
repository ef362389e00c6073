"""Splits the rings of a layer until they meet only at vertices.

This is snapping noding, as in JTS: a vertex that misses an edge only by rounding is put into it, so
edges that nearly coincide become equal. Unlike snap rounding it leaves all other vertices alone,
which a window of a layer needs. Equal edges are split alike, whatever their order and direction.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.plane import lerp, norm, side_of
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.simplify.layer.segment_index import (
    LayerSegments,
    NearSegments,
    foot_on,
    gap_to,
)

_Place = tuple[float, float]

# From this round on the rounding doubles, and the ends of crossing segments merge within it.
_PATIENT_ROUNDS: Final = 3
_BASE_SPLITS: Final = 500_000
_SPLITS_PER_VERTEX: Final = 4


@cython.final
@cython.cclass
class RingNoder:
    linework: Linework  # In the order of the rings. The members' points come first.
    sources: IntList  # For each segment, the members' segment that it is a piece of.
    rounding: float
    _layer: LayerSegments
    _fresh: IntList  # The segments that may cross another.
    _split: IntList  # Pairs of a segment and a point to put into it.
    _stops: IntList
    _room: cython.longlong  # For more such pairs.
    _merged: dict[_Place, _Place]

    def __init__(self, layer: LayerSegments, reach: float) -> None:
        """A vertex within `reach` of a neighbour's edge also gets a vertex opposite."""
        given = layer.linework
        self._layer, self.rounding = layer, layer.rounding
        self._room = _BASE_SPLITS + _SPLITS_PER_VERTEX * given.points.count
        self._split, self._stops, self._fresh = IntList(), IntList(), IntList()
        self._merged = {}
        self.linework = Linework(0, 0)
        self.linework.points = Points(given.points.count + given.points.count // 2, 0)
        for vertex in range(given.points.count):
            self.linework.points.add(given.points.x[vertex], given.points.y[vertex])
        self.linework.starts, self.linework.ends = given.starts, given.ends
        self.sources = given.starts
        self._project_vertices(0.0)
        if reach > 0:
            self._project_vertices(reach)
        self._fresh.size = 0
        for segment in range(self.sources.size):
            self._fresh.push(segment)
        rounds = 0
        while self._fresh.size > 0:
            rounds += 1
            if rounds > _PATIENT_ROUNDS:
                self.rounding *= 2
            self._split_crossings(rounds > _PATIENT_ROUNDS)

    @cython.cfunc
    def _project_vertices(self, reach: float) -> cython.void:
        """With a reach of 0, the vertices on an edge are put into it themselves."""
        linework, points = self.linework, self.linework.points
        index, near = NearSegments(linework, self._layer.work), IntList()
        for segment in range(self.sources.size):
            vertex = linework.starts.items[segment]
            if vertex != self.sources.items[segment]:
                continue
            x, y = points.x[vertex], points.y[vertex]
            if reach > 0:
                here: Vector = vector(x, y)
                index.aim(self._layer.members.metric, here, here, here, reach)
            index.find(x, y, max(reach, self.rounding), near)
            for rank in range(near.size):
                other = near.items[rank]
                a, b = linework.starts.items[other], linework.ends.items[other]
                to_end: float = min(points.distance(vertex, a), points.distance(vertex, b))
                if to_end <= max(reach, self.rounding) or not self._is_foreign(vertex, other, near):
                    continue
                if index.gap(other, x, y) < self.rounding * self.rounding:
                    self._add_stop(other, vertex)
                else:
                    foot_x, foot_y = foot_on(points, a, b, x, y)
                    self._add_stop(other, points.add(foot_x, foot_y))
        del index
        self._apply_stops()

    @cython.cfunc
    def _is_foreign(self, vertex: cython.int, segment: cython.int, near: IntList) -> cython.bint:
        """Whether the segment, or an equal one, is of another member than the vertex."""
        layer, points = self._layer, self.linework.points
        member = layer.member_at(vertex)
        if layer.member_at(self.sources.items[segment]) != member:
            return True
        a, b = self._ends(segment)
        layer.work.spend(near.size)
        for rank in range(near.size):
            if layer.member_at(self.sources.items[near.items[rank]]) != member:
                c, d = self._ends(near.items[rank])
                if points.coincide(a, c) and points.coincide(b, d):
                    return True
        return False

    @cython.cfunc
    def _ends(self, segment: cython.int) -> tuple[cython.int, cython.int]:
        """The lesser first."""
        a, b = self.linework.starts.items[segment], self.linework.ends.items[segment]
        if self.linework.points.precedes(b, a):
            return b, a
        return a, b

    @cython.cfunc
    def _split_crossings(self, may_merge: cython.bint) -> cython.void:
        linework, points = self.linework, self.linework.points
        index, near = NearSegments(linework, self._layer.work), IntList()
        is_all: cython.bint = self._fresh.size == self.sources.size
        for fresh in range(self._fresh.size):
            segment = self._fresh.items[fresh]
            a, b = self._ends(segment)
            index.tree.find_near(points, a, b, near)
            index.work.spend(near.size)
            for rank in range(near.size):
                other = near.items[rank]
                if is_all and other <= segment:
                    continue
                c, d = self._ends(other)
                if not _cross(points, a, b, c, d):
                    continue
                if not (may_merge and self._merge_ends(a, b, c, d)):
                    is_first: cython.bint = points.precedes(a, c)
                    stop = self._crossing(a, b, c, d) if is_first else self._crossing(c, d, a, b)
                    self._add_stop(segment, stop)
                    self._add_stop(other, stop)
        del index
        self._apply_stops()
        if self._merged:
            self._apply_merges()

    @cython.cfunc
    def _crossing(self, a: cython.int, b: cython.int, c: cython.int, d: cython.int) -> cython.int:
        """The point where two segments cross. An end that is on both within rounding serves."""
        points = self.linework.points
        x, y = points.x, points.y
        least: float = self.rounding * self.rounding
        nearest = -1
        for index in range(4):
            end: cython.int = (a if index == 0 else b) if index < 2 else (c if index == 2 else d)
            gap = gap_to(points, c if index < 2 else a, d if index < 2 else b, x[end], y[end])
            if gap < least:
                nearest, least = end, gap
        if nearest >= 0:
            return nearest
        before: float = abs(side_of(x[c], y[c], x[d], y[d], x[a], y[a]))
        after: float = abs(side_of(x[c], y[c], x[d], y[d], x[b], y[b]))
        if before + after > 0:
            t = before / (before + after)
            at_x, at_y = lerp(x[a], x[b], t), lerp(y[a], y[b], t)
            if 16 * gap_to(points, c, d, at_x, at_y) < least:
                return points.add(at_x, at_y)
        exact = rational.line_crossing([x[a], x[b], x[c], x[d]], [y[a], y[b], y[c], y[d]])
        return points.add(exact[0], exact[1])

    @cython.cfunc
    def _merge_ends(
        self, a: cython.int, b: cython.int, c: cython.int, d: cython.int
    ) -> cython.bint:
        """In a cluster of vertices, each split can cause the next. Merging them ends that."""
        points = self.linework.points
        places = sorted([(points.x[end], points.y[end]) for end in (a, b, c, d)])
        has_merged: cython.bint = False
        for later in range(1, 4):
            for earlier in range(later):
                low, high = places[earlier], places[later]
                if norm(high[0] - low[0], high[1] - low[1]) < 2 * self.rounding:
                    self._merged[high] = min(low, self._merged.get(high, low))
                    has_merged = True
        return has_merged

    @cython.cfunc
    def _apply_merges(self) -> cython.void:
        points = self.linework.points
        for point in range(points.count):
            poll()
            place: object = (points.x[point], points.y[point])
            while place in self._merged:
                points.x[point], points.y[point] = place = self._merged[place]
        self._merged.clear()
        self._rebuild()
        self._fresh.size = 0
        for segment in range(self.sources.size):
            self._fresh.push(segment)

    @cython.cfunc
    def _add_stop(self, segment: cython.int, point: cython.int) -> cython.void:
        self._room -= 1
        if self._room < 0:
            raise LimitError(
                "the borders of geoms cross or approach each other too often to be cleaned",
                "Use a smaller snap, or pass members that overlap widely in separate calls.",
            )
        self._split.push(segment)
        self._stops.push(point)

    @cython.cfunc
    def _apply_stops(self) -> cython.void:
        self._fresh.size = 0
        if self._split.size > 0:
            sort_by_key(self._stops.view(), self._split.view())
            self._rebuild()

    @cython.cfunc
    def _rebuild(self) -> cython.void:
        linework, split = self.linework, self._split
        starts, ends, sources = linework.starts, linework.ends, self.sources
        count = sources.size + split.size
        linework.starts, linework.ends = IntList(count), IntList(count)
        self.sources = IntList(count)
        done = 0
        for segment in range(sources.size):
            first, previous = done, starts.items[segment]
            while done < split.size and split.items[done] == segment:
                done += 1
            if done > first + 1:
                self._sort_stops(first, done, previous, ends.items[segment])
            for rank in range(first, done):
                linework.add_segment(previous, self._stops.items[rank])
                if not linework.points.coincide(previous, self._stops.items[rank]):
                    previous = self._stops.items[rank]
            linework.add_segment(previous, ends.items[segment])
            while self.sources.size < linework.starts.size:
                piece = self.sources.push(sources.items[segment])
                if done > first:
                    self._fresh.push(piece)
        self._split, self._stops = IntList(), IntList()

    @cython.cfunc
    def _sort_stops(
        self, first: cython.int, end: cython.int, a: cython.int, b: cython.int
    ) -> cython.void:
        points = self.linework.points
        is_backward: cython.bint = points.precedes(b, a)
        if is_backward:
            a, b = b, a
        y_sign: float = 1.0 if points.y[a] <= points.y[b] else -1.0
        stops = []
        for rank in range(first, end):
            stop = self._stops.items[rank]
            x, y = points.x[stop], points.y[stop]
            stops.append((points.nearest_t(a, b, x, y), x, y_sign * y, stop))
        stops.sort(reverse=bool(is_backward))
        for rank in range(first, end):
            self._stops.items[rank] = stops[rank - first][3]


@cython.cfunc
def _cross(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.bint:
    if points.coincide(a, c) or points.coincide(a, d):
        return False
    if points.coincide(b, c) or points.coincide(b, d):
        return False
    return points.segments_cross(a, b, c, d)
