"""Reads a geometry as a sequence of convex objects."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import IntList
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
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import dot, left, length, scaled
from pg_generalize._kernels.stabbing.convex import reduce_to_corners, reduce_to_segment
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import are_apart
from pg_generalize._kernels.stabbing.plane import MARGIN


@cython.final
@cython.cclass
class Scene:
    """The geometry's objects, of which repeats in a row are one."""

    geometry: Geometry
    objects: Objects  # In units of `extent`, around `origin`.
    members: IntList  # Parts of the geometry, or vertices if it is a line.
    ranks: IntList  # Object i stands for `members[ranks[i]:ranks[i + 1]]`.
    untidy: IntList  # The polygons that are convex only once tidied, or empty.
    low: Vector  # With `high`, the bounding box.
    high: Vector
    origin: Vector
    extent: float
    radius: float
    slack: float  # How far rounding may have taken a shape from convex, or from a translate.
    only_points: cython.bint  # No object has any size.
    ring: Points  # The corners of the object at hand.

    def __init__(self, geometry: Geometry, radius: float) -> None:
        self.geometry = geometry
        self.radius = radius
        self.low = self.high = self.origin = vector(0, 0)
        self.extent = self.slack = 0.0
        self._measure()
        is_line: cython.bint = geometry.kind == LINE_STRING
        count = geometry.points.count if is_line else geometry.part_kinds.size
        self.members = IntList(count)
        self.ranks = IntList(count + 1)
        self.untidy = IntList()
        self.ring = Points(8, 0)
        self.only_points = radius == 0
        self.objects = Objects(count, 0 if is_line else _corner_room(geometry))
        for member in range(count):
            poll()
            if is_line:
                self._add_point(member, member)
            else:
                self._add_part(member)
        self.ring = Points(8, 0)  # One ring may be most of the input.

    @cython.cfunc
    def _measure(self) -> cython.void:
        geometry, points = self.geometry, self.geometry.points
        west: float = INFINITY
        south: float = INFINITY
        east: float = -INFINITY
        north: float = -INFINITY
        for part in range(geometry.part_kinds.size):
            is_point: cython.bint = (
                geometry.kind == LINE_STRING or geometry.part_kinds.items[part] == POINT
            )
            radius: float = self.radius if is_point else 0.0
            for index in range(geometry.first_point(part), geometry.first_point(part + 1)):
                poll()
                west, east = (
                    min(west, points.x[index] - radius),
                    max(east, points.x[index] + radius),
                )
                south = min(south, points.y[index] - radius)
                north = max(north, points.y[index] + radius)
        self.low, self.high = vector(west, south), vector(east, north)
        self.origin = scaled(self.low + self.high, 0.5)
        self.extent = max(east - west, north - south, 2 * self.radius) or 1.0
        largest: float = max(abs(west), abs(east), abs(south), abs(north))
        self.slack = MARGIN + min(2 * DBL_EPSILON * largest / self.extent, 1e-6)

    @cython.cfunc
    def local(self, points: Points, index: cython.int) -> Vector:
        return vector(
            (points.x[index] - self.origin.real) / self.extent,
            (points.y[index] - self.origin.imag) / self.extent,
        )

    @cython.cfunc
    def _add_point(self, member: cython.int, index: cython.int) -> cython.void:
        self.objects.add_disc(self.local(self.geometry.points, index), self.radius / self.extent)
        self.members.push(member)

    @cython.cfunc
    def _add_part(self, part: cython.int) -> cython.void:
        geometry = self.geometry
        kind = geometry.part_kinds.items[part]
        first, end = geometry.first_point(part), geometry.first_point(part + 1)
        if kind == POINT:
            self._add_point(part, first)
            return
        if kind == LINE_STRING:
            self._load(geometry.points, first, end)
            is_convex: cython.bint = reduce_to_segment(self.ring, self.slack)
        elif kind == POLYGON:
            if not self._is_convex(geometry, part):
                self.untidy.push(part)
                self.ring = Points(8, 0)  # Leaves the memory to the triangulation.
                geometry = geometry.blank(POLYGON, 0)
                _add_covered_area(self.geometry, part, geometry)
                if geometry.part_kinds.size == 0:
                    return
                is_convex = geometry.part_kinds.size == 1 and self._is_convex(geometry, 0)
            else:
                is_convex = True
        else:
            raise InvalidInputError(
                f"objects must be points, lines or polygons, got {KIND_NAMES[kind]}"
            )
        if not is_convex:
            has_hole: cython.bint = kind == POLYGON and geometry.part_stop(0) > 1
            raise InvalidInputError(
                f"objects must be convex, but object {self.members.size + 1} is a "
                f"{KIND_NAMES[kind]} that is not{': it has a hole' if has_hole else ''} "
                f"(it starts at {self._describe(first)})",
                "Use its ST_ConvexHull, or its vertices with ST_Points.",
            )
        self._add_ring()
        self.members.push(part)

    @cython.cfunc
    def _describe(self, index: cython.int) -> str:
        points = self.geometry.points
        return f"POINT({describe(points.x[index])} {describe(points.y[index])})"

    @cython.cfunc
    def _load(self, points: Points, first: cython.int, end: cython.int) -> cython.void:
        self.ring.count = 0
        for index in range(first, end):
            point = self.local(points, index)
            self.ring.add(point.real, point.imag)

    @cython.cfunc
    def _is_convex(self, geometry: Geometry, part: cython.int) -> cython.bint:
        if geometry.part_stop(part) - geometry.part_start(part) > 1:
            return False
        self._load(geometry.points, geometry.first_point(part), geometry.first_point(part + 1))
        return reduce_to_corners(self.ring, self.slack)

    @cython.cfunc
    def _add_ring(self) -> cython.void:
        ring = self.ring
        west, south = ring.x[0], ring.y[0]
        if ring.count == 1:
            self.objects.add_disc(vector(west, south), 0)
            return
        for index in range(ring.count):
            west = min(west, ring.x[index])
        for index in range(ring.count):
            ring.x[index] -= west
            ring.y[index] -= south
        self.objects.add_polygon(vector(west, south), ring)
        self.only_points = False

    @cython.cfunc
    def merge_repeats(self) -> cython.void:
        """Also finds out whether objects overlap, and refuses them where that has no order."""
        objects = self.objects
        alike: cython.bint = True
        for item in range(1, objects.count):
            poll()
            alike = alike and self._fits_in(item, 0) and self._fits_in(0, item)
        kept = 0
        for item in range(objects.count):
            poll()
            if alike:
                if kept and length(objects.place(item) - objects.place(kept - 1)) <= MARGIN / 2:
                    continue
                objects.x[kept], objects.y[kept] = objects.x[item], objects.y[item]
                objects.firsts[kept], objects.sizes[kept] = objects.firsts[0], objects.sizes[0]
            if kept and not objects.overlap and not are_apart(objects, kept - 1, kept):
                if not alike:
                    first = self.geometry.first_point(self.members.items[item])
                    raise InvalidInputError(
                        f"objects {item} and {item + 1} overlap or touch "
                        f"(object {item + 1} starts at {self._describe(first)})",
                        "Consecutive objects may do so only if all are discs, or all are "
                        "translates of one convex polygon.",
                    )
                objects.overlap = True
            self.ranks.push(item)
            kept += 1
        self.ranks.push(objects.count)
        objects.count = kept

    @cython.cfunc
    def _fits_in(self, other: cython.int, item: cython.int) -> cython.bint:
        """Whether `item`, moved to the place of `other`, lies within it."""
        objects = self.objects
        if objects.sizes[item] == 0 or objects.sizes[other] == 0:
            return objects.radii[item] == objects.radii[other]
        shift = objects.place(other) - objects.place(item)
        for piece in range(objects.sizes[other]):
            poll()
            outward = -left(objects.edge(other, piece))
            beyond = objects.support(item, outward) + shift - objects.corner(other, piece)
            if dot(outward, beyond) > self.slack:
                return False
        return True


@cython.cfunc
def _corner_room(geometry: Geometry) -> cython.int:
    room = 0
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POINT:
            room += geometry.first_point(part + 1) - geometry.first_point(part) + 4
    return room


@cython.cfunc
def read_scene(geometry: Geometry, radius: float) -> Scene:
    scene = Scene(geometry, radius)
    if scene.untidy.size:
        # A spike would count toward the extent, and so change the result.
        untidy = scene.untidy
        del scene  # Leaves its memory to the triangulation.
        scene = Scene(_tidied(geometry, untidy), radius)
    scene.merge_repeats()
    return scene


@cython.cfunc
def _tidied(geometry: Geometry, untidy: IntList) -> Geometry:
    tidy = geometry.blank(COLLECTION, geometry.points.count)
    done = 0
    for part in range(geometry.part_kinds.size):
        if done < untidy.size and untidy.items[done] == part:
            _add_covered_area(geometry, part, tidy)
            done += 1
        else:
            tidy.add_part_copy(geometry, part)
    return tidy


@cython.cfunc
def _add_covered_area(geometry: Geometry, part: cython.int, target: Geometry) -> cython.void:
    """An invalid polygon is refused with its fault."""
    add_polygons(target, read_region(geometry.part_view(part), "objects"))
