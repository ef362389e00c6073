"""The segments of a layer's members, and which of them are near a point."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.work import Work
from pg_generalize._kernels.simplify.frames import FLAT, Frames
from pg_generalize._kernels.simplify.layer.members import Members
from pg_generalize._kernels.simplify.metric import Metric

# Counted in segments found.
_BASE_WORK: Final[cython.longlong] = 500_000_000
_WORK_PER_VERTEX: Final[cython.longlong] = 2000


@cython.final
@cython.cclass
class LayerSegments:
    """A segment is known by its first vertex."""

    members: Members
    linework: Linework  # It shares the members' points.
    part_of: Ints  # For each vertex.
    member_of: Ints  # For each part.
    rounding: float  # Points that are closer than this differ only by rounding.
    work: Work

    def __init__(self, members: Members, with_lines: cython.bint) -> None:
        shapes, points = members.shapes, members.shapes.points
        self.members = members
        self.linework = Linework(0, 0)
        self.linework.points = points
        self.linework.starts, self.linework.ends = IntList(points.count), IntList(points.count)
        self.part_of = new_ints(points.count)
        self.member_of = new_ints(shapes.part_kinds.size)
        largest: float = 0.0
        for part in range(shapes.part_kinds.size):
            self.member_of[part] = members.member_of.items[shapes.part_start(part)]
            is_wanted: cython.bint = with_lines or shapes.part_kinds.items[part] == POLYGON
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
                    self.part_of[vertex] = part
                    if is_wanted and vertex > shapes.path_start(path):
                        self.linework.add_segment(vertex - 1, vertex)
                    if is_wanted:
                        largest = max(largest, abs(points.x[vertex]), abs(points.y[vertex]))
        self.rounding = 8 * DBL_EPSILON * largest
        self.work = Work(
            _BASE_WORK + _WORK_PER_VERTEX * points.count,
            "geoms has too many edges close together to be cleaned within the work limit",
            "Use a smaller snap, split long edges with ST_Segmentize, or pass fewer members.",
        )

    @cython.cfunc
    def member_at(self, vertex: cython.int) -> cython.int:
        return self.member_of[self.part_of[vertex]]

    @cython.cfunc
    def role_of(self, part: cython.int) -> cython.int:
        return self.members.role(self.member_of[part])


@cython.final
@cython.cclass
class NearSegments:
    linework: Linework
    tree: PackedRtree
    work: Work
    frame: Frames  # Distances are measured in its one entry.

    def __init__(self, linework: Linework, work: Work) -> None:
        self.frame = FLAT
        self.linework = linework
        self.tree = PackedRtree(linework)
        self.work = work

    @cython.cfunc
    def aim(
        self, metric: Metric | None, a: Vector, b: Vector, c: Vector, reach: float
    ) -> cython.void:
        """From now on, distances are true within `reach` of this triangle."""
        if metric is not None:
            if self.frame.is_flat:
                self.frame = Frames(1)
            xx, xy, yy = metric.chart.frame(a.real, a.imag, b.real, b.imag, c.real, c.imag, reach)
            self.frame.set(0, xx, xy, yy)

    @cython.cfunc
    def find(self, x: float, y: float, reach: float, found: IntList) -> cython.void:
        """Sets `found` to the segments that are closer than `reach`."""
        wide = reach * self.frame.widest(0)
        self.tree.find(x - wide, y - wide, x + wide, y + wide, found)
        self.work.spend(1 + found.size)
        count, found.size = found.size, 0
        for rank in range(count):
            if self.gap(found.items[rank], x, y) < reach * reach:
                found.push(found.items[rank])

    @cython.cfunc
    def gap(self, segment: cython.int, x: float, y: float) -> float:
        linework = self.linework
        return self.gap_between(linework.starts.items[segment], linework.ends.items[segment], x, y)

    @cython.cfunc
    def gap_between(self, a: cython.int, b: cython.int, x: float, y: float) -> float:
        """As `gap_to`, in the frame."""
        points = self.linework.points
        if points.precedes(b, a):
            a, b = b, a
        ax, ay = points.x[a], points.y[a]
        return self.frame.gap(0, x - ax, y - ay, points.x[b] - ax, points.y[b] - ay)


@cython.cfunc
def gap_to(points: Points, a: cython.int, b: cython.int, x: float, y: float) -> float:
    """The squared distance to a segment, rounded alike for both of its directions."""
    if points.precedes(b, a):
        a, b = b, a
    return points.squared_gap(a, b, x, y)


@cython.cfunc
def foot_on(
    points: Points, a: cython.int, b: cython.int, x: float, y: float
) -> tuple[cython.double, cython.double]:
    """The nearest point of a segment, rounded alike for both of its directions."""
    if points.precedes(b, a):
        a, b = b, a
    t = points.nearest_t(a, b, x, y)
    return lerp(points.x[a], points.x[b], t), lerp(points.y[a], points.y[b], t)
