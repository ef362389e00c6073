"""A geometry as flat arrays: what the EWKB reader gives and the writer takes."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points

# The type numbers of EWKB.
POINT: Final = 1
LINE_STRING: Final = 2
POLYGON: Final = 3
MULTI_POINT: Final = 4
MULTI_LINE_STRING: Final = 5
MULTI_POLYGON: Final = 6
COLLECTION: Final = 7
CIRCULAR_STRING: Final = 8
MULTI_SURFACE: Final = 12
TRIANGLE: Final = 17

KIND_NAMES = {
    1: "Point",
    2: "LineString",
    3: "Polygon",
    4: "MultiPoint",
    5: "MultiLineString",
    6: "MultiPolygon",
    7: "GeometryCollection",
    8: "CircularString",
    9: "CompoundCurve",
    10: "CurvePolygon",
    11: "MultiCurve",
    12: "MultiSurface",
    15: "PolyhedralSurface",
    16: "Tin",
    17: "Triangle",
}


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class Geometry:
    """Parts made of paths made of points. Collections are flattened and empty members left out.

    Path i is the points `path_start(i):path_stop(i)`, and part j is the paths
    `part_start(j):part_stop(j)`. A polygon's shell comes first, and rings repeat their
    first point.
    """

    kind: cython.int  # The type of the whole.
    srid: cython.int
    has_z: cython.bint
    has_m: cython.bint
    points: Points
    path_starts: IntList
    part_starts: IntList
    part_kinds: IntList

    def __init__(
        self,
        kind: cython.int,
        srid: cython.int,
        has_z: cython.bint,
        has_m: cython.bint,
        capacity: cython.int,
    ) -> None:
        self.kind = kind
        self.srid = srid
        self.has_z = has_z
        self.has_m = has_m
        self.points = Points(capacity, has_z + has_m)
        self.path_starts = IntList()
        self.part_starts = IntList()
        self.part_kinds = IntList()
        self.path_starts.push(0)
        self.part_starts.push(0)

    @cython.cfunc
    @cython.inline
    def path_count(self) -> cython.int:
        return self.path_starts.size - 1

    @cython.cfunc
    @cython.inline
    def path_start(self, path: cython.int) -> cython.int:
        return self.path_starts.items[path]

    @cython.cfunc
    @cython.inline
    def path_stop(self, path: cython.int) -> cython.int:
        return self.path_starts.items[path + 1]

    @cython.cfunc
    @cython.inline
    def part_start(self, part: cython.int) -> cython.int:
        return self.part_starts.items[part]

    @cython.cfunc
    @cython.inline
    def part_stop(self, part: cython.int) -> cython.int:
        return self.part_starts.items[part + 1]

    @cython.cfunc
    @cython.inline
    def first_point(self, part: cython.int) -> cython.int:
        return self.path_start(self.part_start(part))

    @cython.cfunc
    def end_path(self) -> cython.void:
        """Makes a path of the points added since the last one, if there are any."""
        if self.points.count > self.path_start(self.path_count()):
            self.path_starts.push(self.points.count)

    @cython.cfunc
    def end_part(self, kind: cython.int) -> cython.void:
        """Makes a part of the paths ended since the last one, if there are any."""
        if self.path_count() > self.part_start(self.part_kinds.size):
            self.part_starts.push(self.path_count())
            self.part_kinds.push(kind)

    @cython.cfunc
    def blank(self, kind: cython.int, capacity: cython.int) -> Geometry:
        """An empty geometry with this one's SRID and dimensions, to build a result in."""
        return Geometry(kind, self.srid, self.has_z, self.has_m, capacity)

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_multi(self) -> cython.bint:
        return MULTI_POINT <= self.kind <= COLLECTION

    @cython.cfunc
    def require_kinds(
        self, least: cython.int, greatest: cython.int, argument: str, expected: str
    ) -> cython.void:
        """Raises an error that names the first part whose kind is not in this range."""
        for part in range(self.part_kinds.size):
            kind = self.part_kinds.items[part]
            if not least <= kind <= greatest:
                given = KIND_NAMES[self.kind]
                if self.is_multi():
                    given += f" with a {KIND_NAMES[kind]}"
                raise InvalidInputError(f"{argument} must be {expected}, got {given}")

    @cython.cfunc
    def add_part_copy(self, source: Geometry, part: cython.int) -> cython.void:
        for path in range(source.part_start(part), source.part_stop(part)):
            for index in range(source.path_start(path), source.path_stop(path)):
                poll()
                self.points.add_copy(source.points, index)
            self.end_path()
        self.end_part(source.part_kinds.items[part])

    @cython.cfunc
    def part_view(self, part: cython.int) -> Geometry:
        """One part alone. It shares the points, since a copy would show in the peak memory."""
        alone = self.blank(self.part_kinds.items[part], 0)
        alone.points = self.points
        alone.path_starts.items[0] = self.first_point(part)
        for path in range(self.part_start(part), self.part_stop(part)):
            alone.path_starts.push(self.path_stop(path))
        alone.end_part(alone.kind)
        return alone
