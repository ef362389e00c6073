"""Adds points to edges, until their chords in Web Mercator follow their images.

An edge is quartered again and again, from its lesser end. No piece of the result spans more than a
third of the way round, so a jump in longitude always means the antimeridian.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import cos

from pg_generalize._errors import InvalidInputError, LimitError, describe
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.plane import lerp, norm, segment_distance
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.mercator.edge_image import IN_ITS_PROJECTION, EdgeImage
from pg_generalize._kernels.mercator.square import (
    DEGREE,
    EARTH_RADIUS,
    LAST_LATITUDE,
    northing,
    off_the_pole,
    wrapped,
    zone_of,
)

_MAX_DEPTH: Final = 16  # Half the equator is then in pieces of 5 mm.
_MAX_POINTS: Final = 6_000_000
_WIDEST_PIECE: Final = 120.0
_FARTHEST_LONGITUDE: Final = 720.0
# Degrees. What is nearer than this to the square's border may have to be moved onto it.
_MARGIN: Final = 1e-6

# What a piece needs.
_NOTHING: Final = 0
_HALVING: Final = 1
_QUARTERING: Final = 2


@cython.final
@cython.no_gc
@cython.cclass
class _Densifier:
    image: EdgeImage
    error: float  # How far a chord may be from the image, in metres on the map.
    short: float  # A piece of at most this many degrees on the map cannot stray that far.
    half_width: float  # Of the source.
    # The piece at each depth: its ends, with three probes between them.
    t: Floats
    lon: Floats
    lat: Floats
    x: Floats  # The deepest piece on the map.
    y: Floats
    between: Points  # What the current edge gains.
    result: Geometry

    def __init__(self, image: EdgeImage, result: Geometry, error: float, short: float) -> None:
        self.image = image
        self.result = result
        self.error = error
        self.short = short
        west, _, east, _ = bounding_box(image.source, 0, image.source.count)
        self.half_width = (east - west) / 2
        self.t = new_floats(5 * (_MAX_DEPTH + 1))
        self.lon = new_floats(5 * (_MAX_DEPTH + 1))
        self.lat = new_floats(5 * (_MAX_DEPTH + 1))
        self.x, self.y = new_floats(5), new_floats(5)
        self.between = Points(0, image.lonlat.extra_count)

    @cython.cfunc
    def add_path(self, first: cython.int, end: cython.int) -> cython.void:
        for vertex in range(first, end):
            if vertex > first:
                self._add_inside_of_edge(vertex - 1, vertex)
            self._add(self.image.lonlat, vertex)
        self.result.end_path()

    @cython.cfunc
    def _add(self, points: Points, index: cython.int) -> cython.void:
        poll()
        result = self.result.points
        added = result.add_copy(points, index)
        result.x[added], result.y[added] = wrapped(points.x[index]), off_the_pole(points.y[index])

    @cython.cfunc
    def _add_inside_of_edge(self, start: cython.int, end: cython.int) -> cython.void:
        lonlat = self.image.lonlat
        backward: cython.bint = self.image.source.precedes(end, start)
        if backward:
            start, end = end, start
        self.t[0], self.lon[0], self.lat[0] = 0, lonlat.x[start], lonlat.y[start]
        self.t[4], self.lon[4], self.lat[4] = 1, lonlat.x[end], lonlat.y[end]
        if self._is_short(0) and not self._may_circle_the_globe(start, end):
            return
        self.image.select(start, end)
        self.between.count = 0
        self._divide(0)
        for index in range(self.between.count):
            self._add(self.between, self.between.count - 1 - index if backward else index)

    @cython.cfunc
    @cython.exceptval(-1)
    def _may_circle_the_globe(self, start: cython.int, end: cython.int) -> cython.bint:
        """As the top of a world map does, whose ends are one place."""
        width = self.image.source.x[end] - self.image.source.x[start]
        return self.image.straightness == IN_ITS_PROJECTION and width > max(180.0, self.half_width)

    @cython.cfunc
    @cython.exceptval(-1)
    def _is_short(self, at: cython.int) -> cython.bint:
        """`_pgg_tables.is_small` asks the same of a whole row's box."""
        lat, other = self.lat[at], self.lat[at + 4]
        height: float = abs(other - lat) / cos(off_the_pole(max(abs(lat), abs(other))) * DEGREE)
        return abs(self.image.eastward(self.lon[at], self.lon[at + 4])) + height <= self.short

    @cython.cfunc
    def _divide(self, depth: cython.int) -> cython.void:
        poll()
        at = 5 * depth
        need = self._judge(at) if depth < _MAX_DEPTH and self._probe(depth) else -1
        if need < 0:
            self._bridge(at)
        elif need == _HALVING:
            self._keep(self.t[at + 2], self.lon[at + 2], self.lat[at + 2])
        elif need == _QUARTERING:
            for slot in range(at, at + 4):
                if slot > at:
                    self._keep(self.t[slot], self.lon[slot], self.lat[slot])
                self._copy_slot(slot, at + 5)
                self._copy_slot(slot + 1, at + 9)
                if not self._is_short(at + 5):
                    self._divide(depth + 1)

    @cython.cfunc
    def _copy_slot(self, slot: cython.int, to: cython.int) -> cython.void:
        self.t[to], self.lon[to], self.lat[to] = self.t[slot], self.lon[slot], self.lat[slot]

    @cython.cfunc
    @cython.exceptval(-1)
    def _probe(self, depth: cython.int) -> cython.bint:
        at = 5 * depth
        found: cython.int = 0
        for quarter in range(1, 4):
            self.t[at + quarter] = lerp(self.t[at], self.t[at + 4], 0.25 * quarter)
            found += self.image.locate(self.t[at + quarter], depth)
            self.lon[at + quarter], self.lat[at + quarter] = self.image.lon, self.image.lat
        return found == 3

    @cython.cfunc
    @cython.exceptval(-1)
    def _judge(self, at: cython.int) -> cython.int:
        lon = 0.0
        travelled: float = 0.0
        zones: cython.int = 0
        for slot in range(5):
            if slot > 0:
                step = self.image.eastward(self.lon[at + slot - 1], self.lon[at + slot])
                lon += step
                travelled += abs(step)
            self.x[slot], self.y[slot] = EARTH_RADIUS * DEGREE * lon, northing(self.lat[at + slot])
            zones += zone_of(self.lat[at + slot], LAST_LATITUDE)
        if travelled > _WIDEST_PIECE:
            return _QUARTERING
        if abs(zones) == 5 or self._is_short(at):
            return _NOTHING
        # Z and M at the cut are right only if the chord keeps pace with the image there.
        straying = self._straying(zones != 0 and self.between.extra_count > 0)
        # Half of a smooth curve strays a quarter as far.
        return _NOTHING if straying <= 1 else _HALVING if straying <= 3 else _QUARTERING

    @cython.cfunc
    @cython.exceptval(-1)
    def _straying(self, paced: cython.bint) -> float:
        """Of the farthest probe from the chord, as a multiple of what is allowed."""
        x, y = self.x, self.y
        farthest: float = 0.0
        for slot in range(1, 4):
            distance = segment_distance(x[0], y[0], x[4], y[4], x[slot], y[slot])
            if paced:
                t = 0.25 * slot
                distance = norm(lerp(x[0], x[4], t) - x[slot], lerp(y[0], y[4], t) - y[slot])
            farthest = max(farthest, distance)
        return farthest / self.error

    @cython.cfunc
    def _bridge(self, at: cython.int) -> cython.void:
        """Halves a jump in longitude that probing cannot follow, as at a pole."""
        step = self.image.eastward(self.lon[at], self.lon[at + 4])
        if abs(step) > 180 - _MARGIN:
            # Either way is as good, but the way back from the pole must undo the way there.
            step = 180 if abs(self.lat[at]) <= abs(self.lat[at + 4]) else -180
        if abs(step) > _WIDEST_PIECE:
            t, lat = (self.t[at] + self.t[at + 4]) / 2, (self.lat[at] + self.lat[at + 4]) / 2
            self._keep(t, self.lon[at] + step / 2, lat)

    @cython.cfunc
    def _keep(self, t: float, lon: float, lat: float) -> cython.void:
        if self.result.points.count + self.between.count >= _MAX_POINTS:
            raise LimitError(
                f"geom needs more than {_MAX_POINTS} vertices in Web Mercator",
                "Lower max_zoom, or split it first with ST_Dump or ST_Subdivide.",
            )
        image = self.image
        kept = self.between.add(lon, lat)
        self.between.interpolate_extras(kept, image.lonlat, image.start, image.end, t)


@cython.cfunc
def densify(lonlat: Geometry, image: EdgeImage, error: float, short: float) -> Geometry:
    """`lonlat` with the new points, within ±180 and off the poles, if `image` has no questions."""
    result = lonlat.blank(lonlat.kind, lonlat.points.count)
    west, south, east, north = bounding_box(lonlat.points, 0, lonlat.points.count)
    if max(-west, east) > _FARTHEST_LONGITUDE:
        if south > LAST_LATITUDE or north < -LAST_LATITUDE:
            return result
        raise InvalidInputError(
            f"geom has the longitude {describe(east if east > -west else west)}",
            "Check its SRID.",
        )
    densifier = _Densifier(image, result, error, short)
    for part in range(lonlat.part_kinds.size):
        for path in range(lonlat.part_start(part), lonlat.part_stop(part)):
            densifier.add_path(lonlat.path_start(path), lonlat.path_stop(path))
        result.end_part(lonlat.part_kinds.items[part])
    return result


@cython.cfunc
@cython.exceptval(-1)
def is_clear_of_the_border(lonlat: Geometry) -> cython.bint:
    """Whether nothing is to be cut, if no edge spans more than half of the way round."""
    west, south, east, north = bounding_box(lonlat.points, 0, lonlat.points.count)
    return (
        max(-west, east) < 180 - _MARGIN
        and east - west < 180
        and max(-south, north) < LAST_LATITUDE - _MARGIN
    )
