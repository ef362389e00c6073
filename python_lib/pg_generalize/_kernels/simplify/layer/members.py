"""The members of a layer, checked and tidied, in one table of points."""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._arguments import same_srid
from pg_generalize._errors import InvalidInputError, LimitError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import read_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, LINE_STRING, POINT, POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.simplify.layer.tidying import tidied
from pg_generalize._kernels.simplify.metric import Metric

_Encoded = list[bytes | None]

# The roles of a window's members: in this batch, in a later one, and in an earlier one.
OWN: Final = 0
PENDING: Final = 1
FINISHED: Final = 2
# `_pgg.members_ewkb` stops converting members past the same number.
_MAX_VERTICES: Final = 6_000_000
_REPAIR_HINT = (
    "Repair the members in the call: ST_SimplifyLayer(ARRAY(SELECT CASE WHEN ST_IsValid(geom) THEN "
    "geom ELSE ST_MakeValid(ST_ForceSFS(geom), 'method=structure') END FROM unnest(geoms) geom), "
    "tolerance)."
)
_MIXED_HINT = (
    "ST_SimplifyLayer(geoms, tolerance) takes any mix of polygons, lines and points. Or pass each "
    "member through ST_CollectionExtract(geom, 3) to keep the polygons, or "
    "ST_CollectionExtract(geom, 2) to keep the lines."
)


@cython.final
@cython.cclass
class Members:
    """Member i is the parts `first_part(i):first_part(i + 1)` of `shapes`."""

    shapes: Geometry  # Its points have room for the Z and M of any member.
    is_area: cython.bint  # Some parts are polygons. Those of each member are valid.
    has_lines: cython.bint
    roles: IntList  # For each member of a window. Empty for a whole layer, where all are OWN.
    is_alone: IntList  # For each member, whether it is polygons far from all others. May be empty.
    barrier: cython.int  # The member that holds the barriers, which is the last, or -1.
    count: cython.int
    filled_count: cython.int  # Those that are neither NULL nor empty.
    metric: Metric | None  # None in the plane.
    moved: float  # No point has been snapped farther.
    first_position: cython.longlong  # The subscript that errors give the first member.
    _first_parts: IntList
    member_of: IntList  # For each path.
    area_sides: IntList  # For each path: 1 if its area is on its left, -1 if right, 0 if none.
    kinds: IntList  # For each member. 0 if it is NULL or empty.
    _dimensions: IntList  # For each member: 1 for Z, plus 2 for M.

    def __init__(
        self, shapes: Geometry, is_area: cython.bint, first_position: cython.longlong
    ) -> None:
        self.shapes = shapes
        self.is_area = is_area
        self.first_position = first_position
        self.moved, self.metric = 0.0, None
        self.has_lines, self.barrier = False, -1
        self.roles, self.is_alone = IntList(), IntList()
        self.count = self.filled_count = 0
        self._first_parts = IntList()
        self.member_of = IntList()
        self.area_sides = IntList()
        self.kinds = IntList()
        self._dimensions = IntList()
        self._first_parts.push(0)

    @cython.cfunc
    def add(self, member: Geometry) -> cython.void:
        shapes = self.shapes
        for part in range(member.part_kinds.size):
            shell, kind = member.part_start(part), member.part_kinds.items[part]
            self.has_lines |= kind == LINE_STRING
            for path in range(shell, member.part_stop(part)):
                first, end = member.path_start(path), member.path_stop(path)
                for vertex in range(first, end):
                    copy_point(member.points, vertex, shapes.points)
                shapes.end_path()
                direction = member.points.ring_direction(first, end) if kind == POLYGON else 0
                self.area_sides.push(direction if path == shell else -direction)
                self.member_of.push(self.count)
            shapes.end_part(kind)
        self.add_empty()
        self.filled_count += member.part_kinds.size > 0
        self.kinds.items[self.count - 1] = member.kind if member.kind <= COLLECTION else POLYGON
        self._dimensions.items[self.count - 1] = member.has_z + 2 * member.has_m

    @cython.cfunc
    def add_part_of(self, source: Members, part: cython.int) -> cython.void:
        """Copies a part from an earlier version of these members. `end_like` must follow."""
        given, shapes = source.shapes, self.shapes
        for path in range(given.part_start(part), given.part_stop(part)):
            self.area_sides.push(source.area_sides.items[path])
            self.member_of.push(self.count)
        shapes.add_part_copy(given, part)
        self.has_lines |= given.part_kinds.items[part] == LINE_STRING

    @cython.cfunc
    def end_like(self, source: Members) -> cython.void:
        """Makes a member of the latest parts, with the type and dimensions that it had."""
        member = self.count
        self.add_empty()
        self.filled_count += self.first_part(member) < self.first_part(member + 1)
        self.kinds.items[member] = source.kinds.items[member]
        self._dimensions.items[member] = source._dimensions.items[member]

    @cython.cfunc
    def add_next_of(self, source: Members) -> cython.void:
        """Copies the next member from another version of these members."""
        for part in range(source.first_part(self.count), source.first_part(self.count + 1)):
            self.add_part_of(source, part)
        self.end_like(source)

    @cython.cfunc
    def add_empty(self) -> cython.void:
        """Adds a member that is NULL or empty."""
        poll()
        self._first_parts.push(self.shapes.part_kinds.size)
        self.kinds.push(0)
        self._dimensions.push(0)
        self.count += 1

    @cython.cfunc
    def first_part(self, member: cython.int) -> cython.int:
        return self._first_parts.items[member]

    @cython.cfunc
    def first_path(self, member: cython.int) -> cython.int:
        return self.shapes.part_start(self.first_part(member))

    @cython.cfunc
    def role(self, member: cython.int) -> cython.int:
        if member == self.barrier:
            return FINISHED
        return self.roles.items[member] if self.roles.size > 0 else OWN

    @cython.cfunc
    def box(self) -> tuple[cython.double, cython.double, cython.double, cython.double]:
        """West, south, east and north, without the barriers. All 0 if there is no point."""
        end = self.shapes.path_start(
            self.first_path(self.count if self.barrier < 0 else self.barrier)
        )
        if end == 0:
            return 0.0, 0.0, 0.0, 0.0
        west, south, east, north = bounding_box(self.shapes.points, 0, end)
        return west, south, east, north

    @cython.cfunc
    def successor(self) -> Members:
        """An empty table for new versions of these members."""
        shapes = self.shapes.blank(COLLECTION, self.shapes.points.count)
        members = Members(shapes, self.is_area, self.first_position)
        members.roles, members.is_alone = self.roles, self.is_alone
        members.metric, members.moved = self.metric, self.moved
        return members

    @cython.cfunc
    def ring_area(self, shapes: Geometry, ring: cython.int) -> float:
        """Of any ring in the members' plane."""
        points, first = shapes.points, shapes.path_start(ring)
        area: float = 0.0
        for vertex in range(first + 1, shapes.path_stop(ring) - 1):
            poll()
            if self.metric is None:
                area += points.signed_area(first, vertex, vertex + 1)
            else:
                area += self.metric.signed_area(points, first, vertex, vertex + 1)
        return abs(area)

    @cython.cfunc
    def is_cut(self, part: cython.int) -> cython.bint:
        """Whether a part goes on beyond a seam, so that its own area says nothing."""
        first, end = self.shapes.first_point(part), self.shapes.first_point(part + 1)
        return self.metric is not None and self.metric.reaches_seam(self.shapes.points, first, end)

    @cython.cfunc
    def blank(self, member: cython.int) -> Geometry:
        """An empty geometry with a member's type, SRID and dimensions."""
        dimensions = self._dimensions.items[member]
        has_z, has_m = dimensions & 1, dimensions >> 1
        return Geometry(self.kinds.items[member], self.shapes.srid, has_z, has_m, 16)

    @cython.cfunc
    def shape(self, member: cython.int) -> Geometry:
        """A copy of the member."""
        shapes, shape = self.shapes, self.blank(member)
        for part in range(self.first_part(member), self.first_part(member + 1)):
            for path in range(shapes.part_start(part), shapes.part_stop(part)):
                for vertex in range(shapes.path_start(path), shapes.path_stop(path)):
                    copy_point(shapes.points, vertex, shape.points)
                shape.end_path()
            shape.end_part(shapes.part_kinds.items[part])
        return shape

    @cython.cfunc
    def name(self, member: cython.int) -> str:
        return _name(self.first_position + member)


@cython.cfunc
def read_members(geoms: _Encoded, first_position: cython.longlong) -> Members:
    """`first_position` is the subscript that errors give the first member."""
    return _filled(_survey(geoms, first_position, False), geoms)


@cython.cfunc
def read_coverage(geoms: _Encoded, first_position: cython.longlong) -> Members:
    """The same, for members that must be all polygons or all lines."""
    return _filled(_survey(geoms, first_position, True), geoms)


@cython.cfunc
def _filled(members: Members, geoms: _Encoded) -> Members:
    for index in range(len(geoms)):
        data, name = geoms[index], members.name(index)
        member: Geometry | None = None if data is None else read_ewkb(data, name)
        if member is None or member.points.count == 0:
            members.add_empty()
        else:
            members.add(_valid(member, name))
    return members


@cython.cfunc
def _valid(member: Geometry, name: str) -> Geometry:
    try:
        return tidied(member, name)
    except InvalidInputError as error:
        raise InvalidInputError(error.message, _REPAIR_HINT) from None


@cython.cfunc
def _require_kinds(member: Geometry, name: str, is_strict: cython.bint) -> cython.void:
    try:
        if is_strict:
            member.require_kinds(LINE_STRING, POLYGON, name, "made of polygons or of lines")
        member.require_kinds(POINT, POLYGON, name, "made of points, lines and polygons")
    except InvalidInputError as error:
        is_surface = max(member.part_kinds.view()) > POLYGON
        hint = "Convert it with ST_ForceSFS(geom)." if is_surface else _MIXED_HINT
        raise InvalidInputError(error.message, hint) from None


@cython.cfunc
def _survey(geoms: _Encoded, first_position: cython.longlong, is_strict: cython.bint) -> Members:
    """An empty table that fits the members. What is cheap to refuse is refused before any work."""
    srid = vertices = width = 0
    first_name = ""
    examples: dict[int, str] = {}
    for index in range(len(geoms)):
        poll()
        data = geoms[index]
        if data is None:
            continue
        name = _name(first_position + index)
        member = read_ewkb(data, name)
        if not first_name:
            first_name, srid = name, member.srid
        if member.srid != srid:
            same_srid(name, member.srid, first_name, srid)
        _require_kinds(member, name, is_strict)
        for part in range(member.part_kinds.size):
            examples.setdefault(member.part_kinds.items[part], name)
        if is_strict and len(examples) > 1:
            raise InvalidInputError(
                f"geoms must be all polygons or all lines, got a Polygon in {examples[POLYGON]} "
                f"and a LineString in {examples[LINE_STRING]}",
                _MIXED_HINT,
            )
        width = max(width, member.points.extra_count)
        vertices += member.points.count
        if vertices > _MAX_VERTICES:
            raise LimitError(
                f"geoms has more than {_MAX_VERTICES} vertices",
                "Simplify groups that do not touch each other one at a time.",
            )
    shapes = Geometry(COLLECTION, srid, width > 0, width > 1, vertices)
    return Members(shapes, POLYGON in examples, first_position)


@cython.cfunc
def is_same_member(before: Members, after: Members, member: cython.int) -> cython.bint:
    """Whether its paths have the same x and y in both tables."""
    old, new = before.shapes, after.shapes
    first, other = before.first_path(member), after.first_path(member)
    paths = before.first_path(member + 1) - first
    start, other_start = old.path_start(first), new.path_start(other)
    count = old.path_start(first + paths) - start
    if paths != after.first_path(member + 1) - other:
        return False
    if count != new.path_start(other + paths) - other_start:
        return False
    for step in range(count):
        poll()
        a, b = start + step, other_start + step
        if old.points.x[a] != new.points.x[b] or old.points.y[a] != new.points.y[b]:
            return False
    return True


@cython.cfunc
def _name(position: cython.longlong) -> str:
    return f"geoms[{position}]"


@cython.cfunc
def copy_point(source: Points, index: cython.int, target: Points) -> cython.int:
    """`add_copy` between tables of which one may have more room for Z and M."""
    poll()
    added = target.add(source.x[index], source.y[index])
    for extra in range(min(source.extra_count, target.extra_count)):
        value = source.extras[index * source.extra_count + extra]
        target.extras[added * target.extra_count + extra] = value
    return added
