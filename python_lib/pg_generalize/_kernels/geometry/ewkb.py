"""Little-endian EWKB to `Geometry` and back.

What the reader returns has finite coordinates and is within the limits of size and nesting, so
no kernel checks those again.
"""

from typing import Final

import cython
from cython.cimports.libc.math import M_PI, atan2, isfinite, isnan
from cython.cimports.libc.string import memcpy

from pg_generalize._errors import InvalidInputError, LimitError, describe
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.byte_order import load_little_endian, store_little_endian
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import (
    CIRCULAR_STRING,
    COLLECTION,
    KIND_NAMES,
    LINE_STRING,
    MULTI_POINT,
    POINT,
    POLYGON,
    TRIANGLE,
    Geometry,
)

_MAX_VERTICES: Final = 6_000_000
_MAX_NESTING: Final = 100
# What ST_CurveToLine makes by default.
_VERTICES_PER_CIRCLE: Final = 128
# Areas and their sums stay finite below this.
MAX_COORDINATE: Final = 1e100

_HAS_Z: Final[cython.uint] = 0x80000000
_HAS_M: Final[cython.uint] = 0x40000000
_HAS_SRID: Final[cython.uint] = 0x20000000
_KIND_BITS: Final[cython.uint] = 0x1FFFFFFF


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class _EwkbReader:
    data: bytes
    at: cython.Py_ssize_t  # The next byte.
    argument: str  # The name that errors give the geometry.
    geometry: Geometry
    has_z: cython.bint  # Of the current member.
    has_m: cython.bint
    arc_vertices: float  # How many more vertices linearizing would make.

    def __init__(self, data: bytes, argument: str) -> None:
        self.data = data
        self.at = 0
        self.argument = argument

    @cython.cfunc
    def malformed(self, reason: str) -> InvalidInputError:
        return InvalidInputError(f"{self.argument} is not valid EWKB: {reason}")

    @cython.cfunc
    @cython.inline
    def read_bits(self, size: cython.int) -> cython.ulonglong:
        if size > len(self.data) - self.at:
            raise self.malformed("it ends early")
        raw: cython.p_const_uchar = self.data
        self.at += size
        return load_little_endian(cython.address(raw[self.at - size]), size)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(-1, check=True)  # The input may hold any bits.
    def read_float(self) -> float:
        bits = self.read_bits(8)
        value = 0.0
        memcpy(cython.address(value), cython.address(bits), 8)
        return value

    @cython.cfunc
    def read_member(self, depth: cython.int, container: cython.int) -> cython.void:
        """Reads one geometry. Members of a curved or 3D `container` keep its kind, for errors."""
        poll()
        if depth > _MAX_NESTING:
            raise LimitError(
                f"{self.argument} nests collections more than {_MAX_NESTING} deep",
                "Flatten it with ST_CollectionExtract or ST_Dump.",
            )
        kind = self.read_header(depth == 0)
        if kind == POINT:
            self.read_point()
        elif kind == LINE_STRING:
            self.read_path(self.read_bits(4))
        elif kind == CIRCULAR_STRING:
            self.read_arcs()
        elif kind in (POLYGON, TRIANGLE):
            self.read_rings()
        else:
            if not container and kind > COLLECTION:
                container = kind
            for _ in range(self.read_bits(4)):
                self.read_member(depth + 1, container)
        self.geometry.end_part(container or (POLYGON if kind == TRIANGLE else kind))

    @cython.cfunc
    def read_header(self, outermost: cython.bint) -> cython.int:
        if self.read_bits(1) != 1:
            raise self.malformed("it is not little-endian")
        word = self.read_bits(4)
        kind = cython.cast(cython.int, word & _KIND_BITS)
        if not POINT <= kind <= COLLECTION and kind not in KIND_NAMES:
            raise self.malformed(f"type {kind} is unknown")
        srid = cython.cast(cython.int, self.read_bits(4)) if word & _HAS_SRID else 0
        has_z: cython.bint = word & _HAS_Z != 0
        has_m: cython.bint = word & _HAS_M != 0
        if outermost:
            capacity: cython.int = min(len(self.data) // (8 * (2 + has_z + has_m)), _MAX_VERTICES)
            self.geometry = Geometry(kind, srid, has_z, has_m, capacity)
        self.has_z, self.has_m = has_z, has_m
        return kind

    @cython.cfunc
    def read_point(self) -> cython.void:
        start = self.at
        empty = True
        for _ in range(2 + self.has_z + self.has_m):
            empty = isnan(self.read_float()) and empty
        if not empty:
            self.at = start
            self.read_path(1)

    @cython.cfunc
    def read_arcs(self) -> cython.void:
        points = self.geometry.points
        first = points.count
        self.read_path(self.read_bits(4))
        for middle in range(first + 1, points.count - 1, 2):
            poll()
            # An arc sweeps twice the angle by which its two chords turn.
            ax, ay = (
                points.x[middle] - points.x[middle - 1],
                points.y[middle] - points.y[middle - 1],
            )
            bx, by = (
                points.x[middle + 1] - points.x[middle],
                points.y[middle + 1] - points.y[middle],
            )
            turn = atan2(abs(ax * by - ay * bx), ax * bx + ay * by)
            self.arc_vertices += max(_VERTICES_PER_CIRCLE * turn / M_PI - 2, 0.0)
        self.check_room(0)

    @cython.cfunc
    def check_room(self, count: cython.longlong) -> cython.void:
        if self.geometry.points.count + count + self.arc_vertices > _MAX_VERTICES:
            raise LimitError(
                f"{self.argument} has more than {_MAX_VERTICES} vertices",
                "Split it first with ST_Dump or ST_Subdivide.",
            )

    @cython.cfunc
    def read_rings(self) -> cython.void:
        start = self.geometry.points.count
        for ring in range(self.read_bits(4)):
            count = self.read_bits(4)
            if ring > 0 and count > 0 and self.geometry.points.count == start:
                raise InvalidInputError(
                    f"{self.argument} is invalid: a hole lies in an empty shell",
                    "Repair it with ST_MakeValid.",
                )
            self.read_path(count)

    @cython.cfunc
    def read_path(self, count: cython.longlong) -> cython.void:
        points = self.geometry.points
        if count > (len(self.data) - self.at) // 16:
            raise self.malformed("it ends early")
        self.check_room(count)
        if count > 0 and (self.has_z != self.geometry.has_z or self.has_m != self.geometry.has_m):
            raise InvalidInputError(
                f"{self.argument} mixes parts with and without Z or M",
                "Give all parts the same dimensions.",
            )
        for _ in range(count):
            poll()
            x = self.read_coordinate()
            added = points.add(x, self.read_coordinate())
            for extra in range(points.extra_count):
                points.extras[added * points.extra_count + extra] = self.read_coordinate()
        self.geometry.end_path()

    @cython.cfunc
    @cython.inline
    def read_coordinate(self) -> float:
        value = self.read_float()
        if not abs(value) <= MAX_COORDINATE:
            raise self.out_of_range(value)
        return value

    @cython.cfunc
    def out_of_range(self, value: float) -> InvalidInputError:
        limit = f" no larger than {MAX_COORDINATE}" if isfinite(value) else ""
        return InvalidInputError(
            f"{self.argument} must have finite coordinates{limit}, got {describe(value)}"
        )


@cython.cfunc
def read_ewkb(data: bytes, argument: str) -> Geometry:
    """`argument` is the name that errors give the geometry."""
    reader = _EwkbReader(data, argument)
    reader.read_member(0, 0)
    if reader.at != len(data):
        raise reader.malformed("bytes follow its end")
    return reader.geometry


@cython.final
@cython.no_gc
@cython.freelist(8)
@cython.cclass
class _EwkbWriter:
    geometry: Geometry
    data: Flags
    at: cython.Py_ssize_t  # The next byte.

    def __init__(self, geometry: Geometry) -> None:
        self.geometry = geometry
        points = geometry.points
        headers = 17 + 9 * geometry.part_kinds.size + 4 * geometry.path_count()
        self.data = new_flags(headers + 8 * (2 + points.extra_count) * points.count)
        self.at = 0

    @cython.cfunc
    @cython.inline
    def write_bits(self, bits: cython.ulonglong, size: cython.int) -> cython.void:
        self.data[self.at + size - 1] = 0  # For its check of the bounds.
        store_little_endian(cython.address(self.data[self.at]), bits, size)
        self.at += size

    @cython.cfunc
    @cython.inline
    def write_float(self, value: float) -> cython.void:
        bits: cython.ulonglong = 0
        memcpy(cython.address(bits), cython.address(value), 8)
        self.write_bits(bits, 8)

    @cython.cfunc
    def write_header(self, kind: cython.uint, srid: cython.int) -> cython.void:
        dimensions = _HAS_Z * self.geometry.has_z | _HAS_M * self.geometry.has_m
        self.write_bits(1, 1)
        self.write_bits(kind | dimensions | _HAS_SRID * (srid != 0), 4)
        if srid != 0:
            self.write_bits(srid, 4)

    @cython.cfunc
    def write_part(self, part: cython.int, srid: cython.int) -> cython.void:
        geometry = self.geometry
        points = geometry.points
        kind = geometry.part_kinds.items[part]
        first_path = geometry.part_start(part)
        end_path = geometry.part_stop(part)
        self.write_header(kind, srid)
        if kind == POLYGON:
            self.write_bits(end_path - first_path, 4)
        for path in range(first_path, end_path):
            first = geometry.path_start(path)
            end = geometry.path_stop(path)
            if kind != POINT:
                self.write_bits(end - first, 4)
            for index in range(first, end):
                poll()
                self.write_float(points.x[index])
                self.write_float(points.y[index])
                for extra in range(points.extra_count):
                    self.write_float(points.extras[index * points.extra_count + extra])


@cython.cfunc
def write_ewkb(geometry: Geometry) -> bytes:
    """A single kind with several parts is written as its multi kind. A point cannot be empty."""
    writer = _EwkbWriter(geometry)
    kind = geometry.kind
    part_count = geometry.part_kinds.size
    if part_count == 1 and not geometry.is_multi():
        writer.write_part(0, geometry.srid)
    else:
        if part_count > 1 and not geometry.is_multi():
            kind += MULTI_POINT - POINT
        writer.write_header(kind, geometry.srid)
        writer.write_bits(part_count, 4)
        for part in range(part_count):
            writer.write_part(part, 0)
    return cython.cast(cython.p_char, cython.address(writer.data[0]))[: writer.at]


@cython.cfunc
def write_parts(geometry: Geometry) -> list[bytes]:
    """Each part as a geometry of its own: the rows of a set."""
    writer = _EwkbWriter(geometry)
    parts: list[bytes] = []
    for part in range(geometry.part_kinds.size):
        writer.at = 0
        writer.write_part(part, geometry.srid)
        parts.append(cython.cast(cython.p_char, cython.address(writer.data[0]))[: writer.at])
    return parts
