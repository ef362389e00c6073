"""The charts in which an edge that is straight in degrees stays straight."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, fabs, floor, ilogb, ldexp

from pg_generalize._errors import InvalidInputError
from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.antimeridian import cut_at_zero
from pg_generalize._kernels.globe.origins import Origins
from pg_generalize._kernels.globe.rounding import SideKeeper, count_spikes, is_valid
from pg_generalize._kernels.globe.sphere import ROUND_TRIP, degree_lengths
from pg_generalize._kernels.globe.survey import SLACK, Survey

# Metres: the power of two above the longest degree, so that a tolerance converts exactly.
_DEGREE: Final = 131072.0
_NARROWEST: Final = 1 / 1024.0
# An operation can size a lone point only by its coordinates. These degrees are 5,300 km, as in UTM.
_LONE_OFFSET: Final = 48.0


@cython.final
@cython.cclass
class ExactChart:
    """x is the longitude times a power of two, and y the latitude. Nothing is rounded."""

    _scale: float
    _west: float  # The longitudes that a result may have.
    _east: float
    _map_west: float
    _widest_y: float
    _south: float  # Of the subject.
    _north: float

    def __init__(self, survey: Survey, is_scaled: cython.bint) -> None:
        self._south, self._north = survey.subject_south, survey.subject_north
        longest, _ = degree_lengths(survey.south, survey.north, _DEGREE)
        self._scale = ldexp(2, ilogb(max(longest / _DEGREE, _NARROWEST))) if is_scaled else 1
        self._map_west = survey.map_west()
        self._west = min(self._map_west, survey.west)
        self._east = max(self._map_west + 360, survey.east)
        self._widest_y = max(90.0, survey.north, -survey.south)

    def to_plane(self, geometry: Geometry) -> Geometry:
        for vertex in range(geometry.points.count):
            geometry.points.x[vertex] *= self._scale
        return geometry

    def to_globe(self, result: Geometry, kind: cython.int) -> Geometry | None:
        """None if it leaves the map."""
        points = result.points
        for vertex in range(points.count):
            points.x[vertex] /= self._scale
            if not self._west <= points.x[vertex] <= self._east:
                return None
            if fabs(points.y[vertex]) > self._widest_y:
                return None
        return result

    def lonlat(self, x: float, y: float) -> tuple[float, float]:
        return x / self._scale, y

    def units(self, reach: float) -> tuple[float, float, float, float]:
        return _units(self._south, self._north, self._scale, reach)

    def metric_unit(self) -> float:
        return _DEGREE

    def sheet(self) -> tuple[float, float, float, float]:
        return self._west * self._scale, -self._widest_y, self._east * self._scale, self._widest_y

    def seams(self) -> tuple[float, float, float, int]:
        return 2 * SLACK * self._scale, 0, 720, 0

    def frame(
        self, ax: float, ay: float, bx: float, by: float, cx: float, cy: float, radius: float
    ) -> tuple[float, float, float]:
        east, north = degree_lengths(min(ay, by, cy), max(ay, by, cy), radius * _DEGREE)
        return east / (self._scale * _DEGREE), 0, north / _DEGREE

    def area_scale(self, x: float, y: float) -> float:
        east, north = degree_lengths(y, y, 0)
        return east * north / (self._scale * _DEGREE * _DEGREE)


@cython.final
@cython.cclass
class FittedChart:
    """y is the latitude, so an operation's own limit of ±90 holds, and x is true to it midway.

    With a `gap`, all that lies west of that longitude moves east by 360, and the antimeridian is
    x = 0. With `at_edge`, the nearer edge of the map is x = ±180, which operations do not pass.
    Unless it `is_scaled`, x is in degrees of longitude, so that this holds for both edges.
    """

    _scale: float
    _origin: float  # The longitude at x = `_offset`.
    _offset: float
    _gap: float
    _west: float  # The longitudes that a result may have.
    _east: float
    _south: float  # Of the subject.
    _north: float
    _origins: Origins
    _side: cython.int  # As for `SideKeeper`, or 0.
    _widest: float  # The largest coordinate that is rounded.
    _given: bytes | None  # Waits for `_keeper`, which would add to the operation's peak of memory.
    _keeper: SideKeeper | None

    def __init__(
        self,
        survey: Survey,
        gap: float,
        at_edge: cython.bint,
        is_scaled: cython.bint,
        side: cython.int,
    ) -> None:
        self._south, self._north = survey.subject_south, survey.subject_north
        self._gap, self._side = gap, side
        middle = 0.5 * (self._south + self._north)
        east, north = degree_lengths(middle, middle, 0)
        # With few bits, it maps a grid of whole or half degrees exactly.
        self._scale = ldexp(floor(ldexp(max(east / north, 1e-6), 30)), -30) if is_scaled else 1
        west = survey.map_west()
        self._west, self._east = min(west, survey.west), max(west + 360, survey.east)
        self._origin, self._offset = floor(0.5 * (survey.west + survey.east) + 0.5), 0
        if gap > -INFINITY:
            self._origin = west + 360
        elif at_edge:
            is_east: cython.bint = self._origin > west + 180
            self._origin, self._offset = (west + 360, 180.0) if is_east else (west, -180.0)
        elif survey.is_one_place():
            self._offset = _LONE_OFFSET
        self._widest = max(-survey.west, survey.east) + max(-survey.south, survey.north)
        self._widest += fabs(self._origin) + fabs(self._offset) / self._scale
        self._origins = Origins(survey.count)
        self._given, self._keeper = None, None

    def to_plane(self, geometry: Geometry) -> Geometry:
        """The first geometry is the one whose side is kept."""
        if self._side == 0 or self._given is not None:
            self._map(geometry.points)
            return geometry
        self._given, spikes = write_ewkb(geometry), count_spikes(geometry)
        self._map(geometry.points)
        # The operation would read such a hairline as nothing, and cut across it.
        if count_spikes(geometry) > spikes:
            raise InvalidInputError("geom has a hairline that rounding closes")
        return geometry

    @cython.cfunc
    def _map(self, points: Points) -> cython.void:
        for vertex in range(points.count):
            lon = points.x[vertex]
            if self._gap == -INFINITY:
                x = lon - self._origin
            elif lon < self._gap:
                x = max(lon - (self._origin - 360), 0.0)
            else:
                x = min(lon - self._origin, 0.0)
            points.x[vertex] = self._offset + x * self._scale
            self._origins.add(points.x[vertex], points.y[vertex], lon, points.y[vertex])

    def to_globe(self, result: Geometry, kind: cython.int) -> Geometry | None:
        """None if it leaves the map, or if rounding has spoilt it."""
        sides = IntList()
        if self._gap > -INFINITY:
            result = cut_at_zero(result, sides)
        is_new = new_flags(result.points.count)
        for part in range(result.part_kinds.size):
            if not self._map_back(result, part, sides.items[part] if sides.size else 0, is_new):
                return None
        if self._given is not None and self._keeper is None:
            self._keeper = SideKeeper(read_ewkb(self._given, "geom"), self._side, self._widest)
            self._keeper.west, self._keeper.east = self._west, self._east
        settled = result if self._keeper is None else self._keeper.settled(result, is_new)
        return settled if settled is not None and is_valid(settled) else None

    @cython.cfunc
    def _map_back(
        self, result: Geometry, part: cython.int, side: cython.int, is_new: Flags
    ) -> cython.bint:
        points, origins = result.points, self._origins
        for vertex in range(result.first_point(part), result.first_point(part + 1)):
            poll()
            x, y = points.x[vertex], points.y[vertex]
            entry = origins.find(x, y)
            is_new[vertex] = entry == NONE
            if side != 0 and x == 0:
                points.x[vertex] = self._east if side < 0 else self._west
            elif entry != NONE:
                points.x[vertex] = origins.lonlat.x[entry]
            else:
                lon = self._longitude(x)
                if not self._west - 1e-12 <= lon <= self._east + 1e-12 or fabs(y) > 90 + SLACK:
                    return False
                points.x[vertex] = max(self._west, min(lon, self._east))
        return True

    @cython.cfunc
    @cython.exceptval(check=False)
    def _longitude(self, x: float) -> float:
        origin = self._origin - 360 if self._gap > -INFINITY and x > 0 else self._origin
        return origin + (x - self._offset) / self._scale

    def lonlat(self, x: float, y: float) -> tuple[float, float]:
        return self._longitude(x), y

    def units(self, reach: float) -> tuple[float, float, float, float]:
        return _units(self._south, self._north, self._scale, reach)


@cython.cfunc
def _units(
    south: float, north: float, scale: float, reach: float
) -> tuple[float, float, float, float]:
    east, up = degree_lengths(south, north, reach)
    longest = max(east / scale, up) * (1 + ROUND_TRIP / max(reach, ROUND_TRIP))
    # An area cannot lie wholly at the pole.
    poleward = min(max(north, -south), 90 - (north - south) / 64)
    east, up = degree_lengths(poleward, poleward, 0)
    least_area = east * up / scale
    east, up = degree_lengths(0.5 * (south + north), 0.5 * (south + north), 0)
    return longest, up, min(least_area, east * up / scale), east * up / scale
