"""Cuts the rings, lines and points of one geometry into borders.

Polygons are first read as the area that they cover, so their rings are valid and do not depend
on how they were written. Each ring then starts at its anchor, a vertex that it keeps.
"""

from __future__ import annotations

import cython

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import (
    COLLECTION,
    KIND_NAMES,
    LINE_STRING,
    POINT,
    POLYGON,
    Geometry,
)
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.plain_polygons import add_in_order, is_plain
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.sorting import spatial_order
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.lower_bound import ForcedTurns
from pg_generalize._kernels.simplify.metric import Metric


@cython.final
@cython.no_gc
@cython.cclass
class Paths:
    """A passing node is where a ring is touched on a straight run. It needs no vertex."""

    given: Geometry
    tidy: Geometry  # The polygons, made valid, and then the lines and points.
    borders: Borders
    source: IntList  # Each border vertex's point in `tidy`: the first, where a line stands still.
    border_starts: IntList  # Path i of `tidy` is the borders from entry i up to entry i + 1.
    given_parts: IntList  # The parts of `given` that are lines or points.
    is_passing_node: Flags  # For each point of `tidy`.
    ring_count: cython.int  # The rings are the first paths of `tidy`.

    def __init__(
        self, given: Geometry, preserve_topology: cython.bint, metric: Metric | None = None
    ) -> None:
        self.given = given
        self.given_parts = IntList(0)
        is_apart = self._read()
        tidy = self.tidy
        path_count = tidy.path_count()
        self.borders = Borders(tidy.points.count)
        self.source = IntList(tidy.points.count)
        self.border_starts = IntList()
        self.border_starts.push(0)
        self.is_passing_node = new_flags(tidy.points.count)

        if preserve_topology and path_count > 1 and not is_apart:
            is_node = self._find_nodes()
        else:
            is_node = new_flags(tidy.points.count)
            if preserve_topology and path_count > self.ring_count:
                _mark_loops(tidy.points, is_node)
        if metric is not None:
            self.borders.metric = metric
            _mark_seams(tidy, metric, is_node)
        for part in range(tidy.part_kinds.size):
            shell = tidy.part_start(part)
            for path in range(shell, tidy.part_stop(part)):
                if path < self.ring_count:
                    self._add_ring(path, 1 if path == shell else -1, is_node)
                else:
                    self._add_line(path, is_node)
                self.border_starts.push(self.borders.count)

    @cython.cfunc
    def _read(self) -> cython.bint:
        """Returns whether the paths are known not to touch."""
        given = self.given
        for part in range(given.part_kinds.size):
            kind = given.part_kinds.items[part]
            if kind in (POINT, LINE_STRING):
                self.given_parts.push(part)
            elif kind != POLYGON:
                raise InvalidInputError(
                    f"geom must be made of points, lines and polygons, got {KIND_NAMES[kind]}"
                )
        polygons = given
        if self.given_parts.size > 0:
            polygons = given.blank(COLLECTION, 0)
            for part in range(given.part_kinds.size):
                if given.part_kinds.items[part] == POLYGON:
                    polygons.add_part_copy(given, part)
        is_apart: cython.bint = polygons.part_kinds.size == 0 or is_plain(polygons)
        if not is_apart:
            polygons = _traced(polygons)
        self.tidy = given.blank(COLLECTION, given.points.count)
        add_in_order(self.tidy, polygons)
        self.ring_count = self.tidy.path_count()
        for rank in range(self.given_parts.size):
            self.tidy.add_part_copy(given, self.given_parts.items[rank])
        return is_apart and self.given_parts.size == 0

    @cython.cfunc
    def _find_nodes(self) -> Flags:
        """The vertices where rings touch, and those on which a line ends or a point lies."""
        tidy, points = self.tidy, self.tidy.points
        ring_end = tidy.path_start(self.ring_count)
        is_end = new_flags(points.count)
        for path in range(tidy.path_count()):
            is_end[tidy.path_stop(path) - 1] = True
            if path >= self.ring_count:
                is_end[tidy.path_start(path)] = True
        is_node = new_flags(points.count)
        order = spatial_order(points.x, points.y, points.count)
        first = rings = ends = 0
        for rank in range(points.count):
            poll()
            vertex = order[rank]
            if vertex < ring_end:
                rings += not is_end[vertex]
            else:
                ends += is_end[vertex]
            if rank + 1 == points.count or not points.coincide(vertex, order[rank + 1]):
                if rings > 1 or ends > 0:
                    for member in range(first, rank + 1):
                        is_node[order[member]] = True
                first, rings, ends = rank + 1, 0, 0
        for path in range(self.ring_count):
            self._pin_touches(is_node, tidy.path_start(path), tidy.path_stop(path) - 1)
        return is_node

    @cython.cfunc
    def _pin_touches(self, is_node: Flags, first: cython.int, last: cython.int) -> cython.void:
        """Keeps an edge whole that is touched between its ends, where it may have had no vertex."""
        for vertex in range(first, last):
            before = vertex - 1 if vertex > first else last - 1
            if is_node[vertex] and self.tidy.points.is_straight(before, vertex, vertex + 1):
                self.is_passing_node[vertex] = True
        for vertex in range(first, last):
            if self.is_passing_node[vertex]:
                is_node[vertex - 1 if vertex > first else last - 1] = True
                is_node[vertex + 1 if vertex + 1 < last else first] = True

    @cython.cfunc
    def _add_ring(self, path: cython.int, direction: cython.int, is_node: Flags) -> cython.void:
        first = self.tidy.path_start(path)
        count = self.tidy.path_stop(path) - 1 - first
        anchor = ring_anchor(self.tidy.points, first, first + count)
        for step in range(count):
            # A ring that has a node needs no other anchor.
            if is_node[first + step] and not self.is_passing_node[first + step]:
                anchor = first + step
                break
        first_border = self.borders.count
        vertex = anchor
        for step in range(count + 1):
            self._add_vertex(vertex, 0 < step < count and is_node[vertex], True)
            vertex = vertex + 1 if vertex + 1 < first + count else first
        for border in range(first_border, self.borders.end_border(True) + 1):
            self.borders.ring_borders.push(border)
        self.borders.end_ring(direction)

    @cython.cfunc
    def _add_line(self, path: cython.int, is_node: Flags) -> cython.void:
        points = self.tidy.points
        first, end = self.tidy.path_start(path), self.tidy.path_stop(path)
        last = end - 1
        while last > first and points.coincide(last - 1, last):
            last -= 1
        first_border = self.borders.count
        for vertex in range(first, last + 1):
            if vertex == first or not points.coincide(vertex - 1, vertex):
                self._add_vertex(vertex, first < vertex < last and is_node[vertex], False)
        self.borders.end_border(False)
        self.borders.join_line(first_border)
        if last - first > 2 and points.coincide(first, last):
            direction = points.ring_direction(first, last + 1)
            if direction != 0:
                for border in range(first_border, self.borders.count):
                    self.borders.ring_borders.push(border)
                self.borders.end_ring(direction)

    @cython.cfunc
    def _add_vertex(
        self, vertex: cython.int, is_node: cython.bint, is_tidy: cython.bint
    ) -> cython.void:
        points = self.tidy.points
        self.borders.add_vertex(points.x[vertex], points.y[vertex])
        self.source.push(vertex)
        if is_node:
            self.borders.end_border(is_tidy)
            self._add_vertex(vertex, False, is_tidy)

    @cython.cfunc
    def lower_bound(self, tolerance: float) -> cython.int:
        """No lines and rings within the tolerance have fewer links, wherever their vertices are."""
        borders, tidy = self.borders, self.tidy
        forced = ForcedTurns(borders)
        links = 0
        for part in range(tidy.part_kinds.size):
            if tidy.part_kinds.items[part] == POINT:
                continue
            for path in range(tidy.part_start(part), tidy.part_stop(part)):
                first = borders.first(self.border_starts.items[path])
                last = borders.last(self.border_starts.items[path + 1] - 1)
                turns = forced.count(first, last, tolerance, 0)
                links += max(turns, 3) if path < self.ring_count else turns + 1
        return links


@cython.cfunc
def _traced(polygons: Geometry) -> Geometry:
    traced = polygons.blank(COLLECTION, polygons.points.count)
    add_polygons(traced, read_region(polygons, "geom"))
    return traced


@cython.cfunc
def _mark_seams(tidy: Geometry, metric: Metric, is_node: Flags) -> cython.void:
    """The corners on a seam stay, so that its two sides still meet."""
    points = tidy.points
    for path in range(tidy.path_count()):
        first, last = tidy.path_start(path), tidy.path_stop(path) - 1
        for vertex in range(first, last + 1):
            poll()
            if metric.is_on_seam(points.x[vertex], points.y[vertex]) and not (
                first < vertex < last
                and not points.coincide(vertex - 1, vertex)
                and not points.coincide(vertex, vertex + 1)
                and points.is_straight(vertex - 1, vertex, vertex + 1)
            ):
                is_node[vertex] = True


@cython.cfunc
def _mark_loops(points: Points, is_node: Flags) -> cython.void:
    """Where a lone open line starts or ends on its own vertex, as a road with a turning loop does.

    One visit to each end keeps the junction, and a track that shuttles may lose the rest.
    """
    last = points.count - 1
    if points.coincide(0, last):
        return
    end: cython.int
    for end in (0, last):
        has_left: cython.bint = False
        for step in range(1, last):
            poll()
            vertex = step if end == 0 else last - step
            if not points.coincide(vertex, end):
                has_left = True
            elif has_left:
                while points.coincide(vertex - 1, vertex):
                    vertex -= 1
                is_node[vertex] = True
                break


@cython.cfunc
def ring_key(points: Points, first: cython.int, end: cython.int) -> object:
    """A ring's box and anchor, which are the same however it is written."""
    west, south, east, north = bounding_box(points, first, end)
    anchor = ring_anchor(points, first, end)
    return west, south, east, north, points.x[anchor], points.y[anchor]


@cython.cfunc
def ring_anchor(points: Points, first: cython.int, end: cython.int) -> cython.int:
    """The vertex farthest from the middle of the box: a corner that is worth keeping anyway."""
    west, south, east, north = bounding_box(points, first, end)
    x = 0.5 * (west + east)
    y = 0.5 * (south + north)
    anchor = first
    farthest = -1.0
    for vertex in range(first, end):
        dx, dy = points.x[vertex] - x, points.y[vertex] - y
        distance = dx * dx + dy * dy
        if distance > farthest or (distance == farthest and points.precedes(vertex, anchor)):
            anchor, farthest = vertex, distance
    return anchor
