"""Finds the borders on the outline of the polygons' union.

A border with polygons on one side only is on it, unless another polygon covers it. Rings are pinned
where they cross, so the middle of a border's first edge speaks for all of it.
"""

from __future__ import annotations

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.index.vertex_sequence import VertexSequencePackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.simplify.layer.graph import AREA_LEFT, AREA_RIGHT
from pg_generalize._kernels.simplify.layer.network import BorderNetwork


@cython.cfunc
def fix_boundary(network: BorderNetwork, is_fixed: Flags) -> cython.void:
    borders, points = network.borders, network.borders.points
    cover = _RingCover(network.members.shapes, borders.rounding())
    for border in range(borders.count):
        poll()
        sides = network.uses.items[border] & (AREA_LEFT | AREA_RIGHT)
        if sides in (AREA_LEFT, AREA_RIGHT) and not is_fixed[border]:
            a = borders.first(border)
            x, y = 0.5 * (points.x[a] + points.x[a + 1]), 0.5 * (points.y[a] + points.y[a + 1])
            is_fixed[border] = not cover.holds(x, y)


@cython.final
@cython.cclass
class _RingCover:
    shapes: Geometry
    margin: float  # More than the rounding of a point.
    rings: IntList  # The path of each item of `boxes`, or ~path for a hole.
    boxes: PackedRtree
    segments: VertexSequencePackedRtree
    found: IntList
    near: IntList

    def __init__(self, shapes: Geometry, margin: float) -> None:
        self.shapes, self.margin = shapes, margin
        self.rings, self.found, self.near = IntList(), IntList(), IntList()
        diagonals = Linework(2 * shapes.path_count(), 0)
        for part in range(shapes.part_kinds.size):
            if shapes.part_kinds.items[part] != POLYGON:
                continue
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                first, end = shapes.path_start(path), shapes.path_stop(path)
                west, south, east, north = bounding_box(shapes.points, first, end)
                corner = diagonals.points.add(west, south)
                diagonals.add_segment(corner, diagonals.points.add(east, north))
                self.rings.push(path if path == shapes.part_start(part) else ~path)
        self.boxes = PackedRtree(diagonals)
        self.segments = VertexSequencePackedRtree(shapes.points)

    @cython.cfunc
    def holds(self, x: float, y: float) -> cython.bint:
        """Whether a polygon covers the point, and has no ring within the margin of it."""
        margin = self.margin
        self.boxes.find(x - margin, y - margin, x + margin, y + margin, self.found)
        depth = 0
        for rank in range(self.found.size):
            poll()
            ring = self.rings.items[self.found.items[rank]]
            path = ring if ring >= 0 else ~ring
            first, last = self.shapes.path_start(path), self.shapes.path_stop(path) - 1
            if self.passes(first, last, x, y):
                depth -= ring < 0
            elif self.segments.winding(first, last, x, y) != 0:
                depth += 1 if ring >= 0 else -1
        return depth > 0

    @cython.cfunc
    def passes(self, first: cython.int, last: cython.int, x: float, y: float) -> cython.bint:
        points, near, margin = self.shapes.points, self.near, self.margin
        near.size = 0
        self.segments.add_near(first, last, x - margin, y - margin, x + margin, y + margin, near)
        for rank in range(near.size):
            a = near.items[rank]
            if points.squared_gap(a, a + 1, x, y) <= margin * margin:
                return True
        return False
