"""Reads a user's lines as diagonals of a region, or names the one that is none."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.constraints import Constrainer
from pg_generalize._kernels.geometry.half_edges import NONE, triangle_of
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import KIND_NAMES, LINE_STRING, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.region import Region
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.geometry.vertex_lookup import find_vertices

_SCRAMBLE: Final[cython.ulonglong] = 0x4F1BBCDD


@cython.final
@cython.cclass
class Diagonals:
    """Line i joins the mesh vertices `starts[i] < ends[i]`."""

    count: cython.int
    starts: Ints
    ends: Ints
    # The lines scattered, which keeps insertion quick, whatever order they were given in.
    order: Ints
    _lines: Geometry
    _region: Region
    _argument: str  # The name that errors give the lines.

    def __init__(self, lines: Geometry, region: Region, argument: str) -> None:
        self._lines = lines
        self._region = region
        self._argument = argument
        self.count = lines.part_kinds.size
        for line in range(self.count):
            kind = lines.part_kinds.items[line]
            if kind != LINE_STRING:
                raise InvalidInputError(
                    f"{argument} must be LineStrings, but number {line + 1} is a {KIND_NAMES[kind]}"
                )
        self._find_vertices()
        self._sort()

    @cython.cfunc
    def _find_vertices(self) -> cython.void:
        ends = Points(2 * self.count, 0)
        for line in range(self.count):
            ends.add_copy(self._lines.points, self._lines.path_start(line))
            ends.add_copy(self._lines.points, self._last_point(line))
        vertex_at = find_vertices(self._region.mesh.points, ends)
        for end in range(ends.count):
            if vertex_at[end] == NONE:
                place = f"POINT({describe(ends.x[end])} {describe(ends.y[end])})"
                raise self._refusal(end // 2, f"ends at {place}, which is not a vertex of geom")

        self.starts = new_ints(self.count)
        self.ends = new_ints(self.count)
        for line in range(self.count):
            self.starts[line] = min(vertex_at[2 * line], vertex_at[2 * line + 1])
            self.ends[line] = max(vertex_at[2 * line], vertex_at[2 * line + 1])

    @cython.cfunc
    def _last_point(self, line: cython.int) -> cython.int:
        first = self._lines.path_start(line)
        end = self._lines.path_stop(line)
        segments = 0
        for point in range(first + 1, end):
            poll()
            if not self._lines.points.coincide(point - 1, point):
                segments += 1
        if segments != 1:
            raise self._refusal(line, f"has {segments} segments instead of one")
        return end - 1

    @cython.cfunc
    def _sort(self) -> cython.void:
        self.order = identity(self.count)
        keys = new_ints(self.count)
        for line in range(self.count):
            keys[line] = self.starts[line]
        sort_by_key(self.order, keys)
        for rank in range(self.count):
            line = self.order[rank]
            mixed: cython.ulonglong = self.starts[line] * _SCRAMBLE + self.ends[line]
            keys[rank] = (mixed * _SCRAMBLE) & 0x7FFFFFFF
        sort_by_key(self.order, keys)

    @cython.cfunc
    def insert(self) -> cython.void:
        """Makes each line an edge of the region's mesh. A line may be given more than once."""
        region = self._region
        mesh = region.mesh
        constrainer = Constrainer(mesh)
        lines_at = new_ints(mesh.points.count)
        for line in range(self.count):
            lines_at[self.starts[line]] += 1
            lines_at[self.ends[line]] += 1
        for rank in range(self.count):
            line = self.order[rank]
            start, end = self.starts[line], self.ends[line]
            if lines_at[start] > lines_at[end]:
                start, end = end, start  # Insertion turns around the start: spare a fan's hub.
            edge = mesh.find_edge(start, end)
            if edge == NONE or mesh.step[edge] == 0:
                if not constrainer.insert(start, end, 1):
                    raise self._refusal(line, self._crossed_by(line))
                edge = mesh.find_edge(start, end)
            if edge == NONE:
                raise self._refusal(line, "passes through a vertex of geom")
            if region.inside[triangle_of(edge)] != region.inside[mesh.neighbour(edge)]:
                raise self._refusal(line, "is an edge of geom")
            if not region.inside[triangle_of(edge)]:
                raise self._refusal(line, "lies outside geom")

    @cython.cfunc
    def _crossed_by(self, line: cython.int) -> str:
        mesh = self._region.mesh
        a, b = self.starts[line], self.ends[line]
        for edge in range(3 * mesh.triangle_count):
            poll()
            if self._region.is_boundary(edge) and mesh.points.segments_cross(
                a, b, mesh.origin[edge], mesh.target(edge)
            ):
                return "crosses the boundary and runs outside geom"
        for rank in range(self.count):
            poll()
            other = self.order[rank]
            if mesh.points.segments_cross(a, b, self.starts[other], self.ends[other]):
                return f"crosses {self._name(other)}"
        raise AssertionError("a refused line crosses nothing")

    @cython.cfunc
    def _name(self, line: cython.int) -> str:
        x, y = self._lines.points.x, self._lines.points.y
        first = self._lines.path_start(line)
        last = self._lines.path_stop(line) - 1
        return (
            f"number {line + 1} (from {describe(x[first])} {describe(y[first])} "
            f"to {describe(x[last])} {describe(y[last])})"
        )

    @cython.cfunc
    def _refusal(self, line: cython.int, reason: str) -> InvalidInputError:
        return InvalidInputError(
            f"{self._argument} must be non-crossing diagonals, but {self._name(line)} {reason}",
            "A diagonal is one segment between two vertices, and otherwise inside the polygon. "
            "Lines that are not empty count from 1, in the order of ST_Dump.",
        )
