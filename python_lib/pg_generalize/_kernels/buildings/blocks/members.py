"""The buildings of an array, checked and tidied."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._arguments import same_srid
from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.ewkb import read_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import MULTI_POLYGON, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points, bounding_box

_Encoded = list[bytes | None]

# `_pgg.members_ewkb` stops converting members past the same number.
_MAX_VERTICES: Final = 6_000_000


@cython.final
@cython.no_gc
@cython.cclass
class BlockMembers:
    """Errors number the members from `first_position`."""

    polygons: Geometry  # Of all members, with the Z and M that all have.
    owners: IntList  # For each polygon, its member's index.
    seeds: Points  # For each polygon, a point inside it.
    has_srid: cython.bint  # False if all members are NULL.
    _geoms: _Encoded
    _first_position: cython.longlong

    def __init__(self, geoms: _Encoded, first_position: cython.longlong) -> None:
        self._geoms, self._first_position = geoms, first_position
        self._survey(geoms, first_position)
        self.read()

    @cython.cfunc
    def read(self) -> cython.void:
        """Fills `polygons`, which must be empty."""
        geoms, first_position = self._geoms, self._first_position
        self.owners, self.seeds = IntList(len(geoms)), Points(len(geoms), 0)
        for index in range(len(geoms)):
            poll()
            data = geoms[index]
            if data is not None:
                name = f"geoms[{first_position + index}]"
                self._add(read_ewkb(data, name), name, index)

    @cython.cfunc
    def _survey(self, geoms: _Encoded, first_position: cython.longlong) -> cython.void:
        """What is cheap to refuse is refused before any work."""
        srid: cython.int = 0
        vertices: cython.int = 0
        has_z: cython.bint = True
        has_m: cython.bint = True
        first_name = ""
        for index in range(len(geoms)):
            poll()
            data = geoms[index]
            if data is None:
                continue
            name = f"geoms[{first_position + index}]"
            member = read_ewkb(data, name)
            if not self.has_srid:
                self.has_srid, first_name, srid = True, name, member.srid
            if member.srid != srid:
                same_srid(name, member.srid, first_name, srid)
            member.require_kinds(POLYGON, POLYGON, name, "a Polygon or a collection of them")
            if member.points.count > 0:
                has_z, has_m = has_z and member.has_z, has_m and member.has_m
            vertices += member.points.count
            if vertices > _MAX_VERTICES:
                raise LimitError(
                    f"geoms has more than {_MAX_VERTICES} vertices",
                    "Make one call for each district, or each group of ST_ClusterDBSCAN.",
                )
        self.polygons = Geometry(MULTI_POLYGON, srid, has_z, has_m, vertices)

    @cython.cfunc
    def _add(self, member: Geometry, name: str, index: cython.int) -> cython.void:
        polygons = self.polygons
        if member.points.count == 0:
            return
        if polygons.has_m and member.has_z and not polygons.has_z:
            for point in range(member.points.count):  # M moves to where a copy looks for it.
                member.points.extras[2 * point] = member.points.extras[2 * point + 1]
        if member.points.extra_count > polygons.points.extra_count:
            member.points = _narrowed(member.points, polygons.points.extra_count)
        add_outline(polygons, member, name)
        for part in range(self.owners.size, polygons.part_kinds.size):
            self.owners.push(index)
            _add_seed(self.seeds, polygons, part)


@cython.cfunc
def _narrowed(points: Points, extra_count: cython.int) -> Points:
    narrow = Points(points.count, extra_count)
    for point in range(points.count):
        poll()
        narrow.add(points.x[point], points.y[point])
        narrow.interpolate_extras(point, points, point, point, 0)
    return narrow


@cython.cfunc
def _add_seed(seeds: Points, polygons: Geometry, part: cython.int) -> cython.void:
    """Between the first two crossings of a level line that keeps away from the vertices."""
    points, first, stop = (
        polygons.points,
        polygons.first_point(part),
        polygons.first_point(part + 1),
    )
    _, below, _, above = bounding_box(points, first, stop)
    middle = (below + above) / 2
    for vertex in range(first, stop):
        if points.y[vertex] <= middle:
            below = max(below, points.y[vertex])
        else:
            above = min(above, points.y[vertex])
    y = (below + above) / 2
    west: float = INFINITY
    east: float = INFINITY
    for ring in range(polygons.part_start(part), polygons.part_stop(part)):
        for wall in range(polygons.path_start(ring), polygons.path_stop(ring) - 1):
            poll()
            ay, by = points.y[wall], points.y[wall + 1]
            if min(ay, by) <= y < max(ay, by):
                x = lerp(points.x[wall], points.x[wall + 1], (y - ay) / (by - ay))
                west, east = min(west, x), min(east, max(west, x))
    if east < INFINITY:
        seeds.add((west + east) / 2, y)
    else:
        seeds.add(points.x[first], points.y[first])
