"""Finds the rows of a pyramid that are better simplified alone, such as tracks and buffers.

A layer keeps the edges at which polygons cross, and the vertices at which lines meet. A row that
does so again and again would keep nearly all of its vertices at every level, for no border's sake.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.batches.junctions import SAG
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.ewkb import read_ewkb
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.work import Work

# How an edge meets another path. The greatest counts.
_APART: Final = 0
_TOUCHES: Final = 1
_CROSSES: Final = 2
_RUNS_ALONG: Final = 3

# A row that shares no stretch is tangled if this many of its edges cross others of their kind.
_RING_CROSSINGS: Final = 4
_LINE_CROSSINGS: Final = 64
# So is a line that meets one line, or itself, at this many edges. Two roads meet once or twice.
_WEAVE: Final = 12

# In metres on the map.
_LEAST_GAP: Final = 0.001
_ANTIMERIDIAN: Final = 20037508.0

_BASE_WORK: Final[cython.longlong] = 10_000_000
_WORK_PER_EDGE: Final[cython.longlong] = 1000
# A line with more than this many others at each edge is judged by its beginning.
_CROWD: Final[cython.longlong] = 64


def find_tangled(ewkbs: list[bytes], others: list[bytes], limit: float) -> list[bool]:
    """`others` are all further rows near them. Projecting has parted a border by up to `limit`."""
    finder = _TangleFinder(ewkbs + others, limit)
    return [bool(finder.is_tangled(row)) for row in range(len(ewkbs))]


@cython.final
@cython.cclass
class _TangleFinder:
    _limit: float
    _work: Work  # Past it, the rest are left to the layer.
    _edges: Linework
    _path_of: IntList  # For each edge.
    _first_edges: IntList  # For each path.
    _row_of: IntList  # For each path.
    _is_ring: IntList  # For each path.
    _first_paths: IntList  # For each row.
    _index: PackedRtree
    _nearby: IntList
    # For each other path: how the present edge meets it, and how many edges of the present path
    # meet it in a point or run along it.
    _contacts: Ints
    _meetings: Ints
    _stretches: Ints
    _met_by_edge: IntList
    _met_by_path: IntList
    # Of the present row.
    _has_border: cython.bint  # With a ring on either side.
    _ring_crossings: cython.longlong
    _line_crossings: cython.longlong
    _most_meetings: cython.int
    _most_stretches: cython.int

    def __init__(self, ewkbs: list[bytes], limit: float) -> None:
        self._limit, self._edges = limit, Linework(0, 0)
        self._path_of, self._row_of, self._is_ring = IntList(), IntList(), IntList()
        self._first_edges, self._first_paths = IntList(), IntList()
        for ewkb in ewkbs:
            self._add_row(read_ewkb(ewkb, "geom"))
        count = self._row_of.size
        self._first_paths.push(count)
        self._first_edges.push(self._path_of.size)
        self._index = PackedRtree(self._edges)
        self._work = Work(_BASE_WORK + _WORK_PER_EDGE * self._path_of.size)
        self._contacts, self._meetings = new_ints(count), new_ints(count)
        self._stretches = new_ints(count)
        self._nearby, self._met_by_edge, self._met_by_path = IntList(), IntList(), IntList()

    @cython.cfunc
    def _add_row(self, shape: Geometry) -> cython.void:
        row, edges = self._first_paths.push(self._row_of.size), self._edges
        for part in range(shape.part_kinds.size):
            kind = shape.part_kinds.items[part]
            if kind not in (LINE_STRING, POLYGON):
                continue
            for path in range(shape.part_start(part), shape.part_stop(part)):
                number = self._row_of.push(row)
                self._is_ring.push(kind == POLYGON)
                self._first_edges.push(edges.starts.size)
                for vertex in range(shape.path_start(path), shape.path_stop(path)):
                    added = edges.points.add(shape.points.x[vertex], shape.points.y[vertex])
                    if vertex > shape.path_start(path):
                        edges.add_segment(added - 1, added)
                    if self._path_of.size < edges.starts.size:
                        self._path_of.push(number)

    @cython.cfunc
    def is_tangled(self, row: cython.int) -> cython.bint:
        self._has_border = False
        self._ring_crossings = self._line_crossings = 0
        self._most_meetings = self._most_stretches = 0
        for path in range(self._first_paths.items[row], self._first_paths.items[row + 1]):
            self._walk(path)
            if self._has_border or self._work.is_over():
                return False
        if self._most_meetings >= _WEAVE and self._most_meetings > self._most_stretches:
            return True
        return self._most_stretches == 0 and (
            self._ring_crossings >= _RING_CROSSINGS or self._line_crossings >= _LINE_CROSSINGS
        )

    @cython.cfunc
    def _walk(self, path: cython.int) -> cython.void:
        first, end = self._first_edges.items[path], self._first_edges.items[path + 1]
        enough = self._work.spent + _CROWD * (_CROWD + end - first)
        self._met_by_path.size = 0
        for edge in range(first, end):
            is_judged: cython.bint = not self._is_ring.items[path] and self._work.spent > enough
            if is_judged or self._has_border or self._work.is_over():
                break
            self._find_contacts(edge)
            self._count_contacts(path)
        for rank in range(self._met_by_path.size):
            other = self._met_by_path.items[rank]
            self._most_meetings = max(self._most_meetings, self._meetings[other])
            self._most_stretches = max(self._most_stretches, self._stretches[other])
            self._meetings[other] = self._stretches[other] = 0

    @cython.cfunc
    def _find_contacts(self, edge: cython.int) -> cython.void:
        edges, points, nearby = self._edges, self._edges.points, self._nearby
        a, b, path = edges.starts.items[edge], edges.ends.items[edge], self._path_of.items[edge]
        west, east = min(points.x[a], points.x[b]), max(points.x[a], points.x[b])
        south, north = min(points.y[a], points.y[b]), max(points.y[a], points.y[b])
        is_ring: cython.bint = self._is_ring.items[path]
        if is_ring and max(-west, east) >= _ANTIMERIDIAN:
            self._has_border = True
        margin: float = self._limit + _LEAST_GAP
        self._index.find(west - margin, south - margin, east + margin, north + margin, nearby)
        self._work.add(nearby.size)
        self._met_by_edge.size = 0
        for rank in range(nearby.size):
            poll()
            near = nearby.items[rank]
            other = self._path_of.items[near]
            is_own: cython.bint = self._row_of.items[other] == self._row_of.items[path]
            if is_own and (is_ring or self._is_ring.items[other]):
                continue
            if other == path and -1 <= near - edge <= 1:
                continue
            c, d = edges.starts.items[near], edges.ends.items[near]
            contact = _contact(points, a, b, c, d, self._limit)
            if is_own:  # It shares nothing with itself.
                contact = min(contact, _TOUCHES)
            if contact > self._contacts[other]:
                if self._contacts[other] == _APART:
                    self._met_by_edge.push(other)
                self._contacts[other] = contact

    @cython.cfunc
    def _count_contacts(self, path: cython.int) -> cython.void:
        for rank in range(self._met_by_edge.size):
            other = self._met_by_edge.items[rank]
            contact = self._contacts[other]
            self._contacts[other] = _APART
            rings = self._is_ring.items[path] + self._is_ring.items[other]
            if rings > 0:
                self._has_border |= contact == _RUNS_ALONG
                self._ring_crossings += contact == _CROSSES and rings == 2
                continue
            if self._meetings[other] + self._stretches[other] == 0:
                self._met_by_path.push(other)
            self._stretches[other] += contact == _RUNS_ALONG
            self._meetings[other] += contact != _RUNS_ALONG
            self._line_crossings += contact == _CROSSES


@cython.cfunc
def _contact(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int, limit: float
) -> cython.int:
    """They run along each other if two distinct ends lie on the other edge."""
    length: float = max(points.distance(a, b), points.distance(c, d))
    gap: float = min(limit, SAG * length * length) + _LEAST_GAP
    touching: cython.int = -1
    for rank in range(4):
        end = a if rank == 0 else b if rank == 1 else c if rank == 2 else d
        low, high = c if rank < 2 else a, d if rank < 2 else b
        if points.squared_gap(low, high, points.x[end], points.y[end]) <= gap * gap:
            if touching >= 0 and not points.coincide(touching, end):
                return _RUNS_ALONG
            touching = end
    if touching >= 0:
        return _TOUCHES
    if points.turn(a, b, c) == points.turn(a, b, d) or points.turn(c, d, a) == points.turn(c, d, b):
        return _APART
    return _CROSSES
