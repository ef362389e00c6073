"""Adds points to edges, until their chords in Web Mercator follow their images.

An edge is split again and again at its roundest mark. So two edges that run close together, as at
the tip of a sliver, are split at the same places, and their chords stray alike and do not cross.

No piece of the result spans more than a third of the way round, so a jump in longitude always means
the antimeridian.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import cos, floor, ilogb, ldexp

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

_MAX_DEPTH: Final = 32  # Half the equator is then in pieces of a centimetre.
_MAX_POINTS: Final = 6_000_000
_WIDEST_PIECE: Final = 120.0
_FARTHEST_LONGITUDE: Final = 720.0
# Degrees. What is nearer than this to the square's border may have to be moved onto it.
_MARGIN: Final = 1e-6

# A piece is not split this near to an end, as a part of its length.
_END_ZONE: Final = 1e-4
# A piece has its ends in slots 0 and 4, three probes between them, and then the place to split it.
_SPLIT: Final = 5
_SLOTS: Final = 6


@cython.final
@cython.no_gc
@cython.cclass
class _Densifier:
    image: EdgeImage
    error: float  # How far a chord may be from the image, in metres on the map.
    short: float  # A piece of at most this many degrees on the map cannot stray that far.
    half_width: float  # Of the source.
    mark: Floats  # The slots of the piece at each depth.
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
        self.mark = new_floats(_SLOTS * (_MAX_DEPTH + 1))
        self.lon = new_floats(_SLOTS * (_MAX_DEPTH + 1))
        self.lat = new_floats(_SLOTS * (_MAX_DEPTH + 1))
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
        self.lon[0], self.lat[0] = lonlat.x[start], lonlat.y[start]
        self.lon[4], self.lat[4] = lonlat.x[end], lonlat.y[end]
        if self._is_short(0) and not self._may_circle_the_globe(start, end):
            return
        self.image.select(start, end)
        self.mark[0], self.mark[4] = self.image.first_mark, self.image.last_mark
        self.between.count = 0
        self._divide(0)
        for index in range(self.between.count):
            self._add(self.between, self.between.count - 1 - index if backward else index)

    @cython.cfunc
    def _may_circle_the_globe(self, start: cython.int, end: cython.int) -> cython.bint:
        """As the top of a world map does, whose ends are one place."""
        width = self.image.source.x[end] - self.image.source.x[start]
        return self.image.straightness == IN_ITS_PROJECTION and width > max(180.0, self.half_width)

    @cython.cfunc
    def _is_short(self, at: cython.int) -> cython.bint:
        """`_pgg_tables.is_small` asks the same of a whole row's box."""
        lat, other = self.lat[at], self.lat[at + 4]
        height: float = abs(other - lat) / cos(off_the_pole(max(abs(lat), abs(other))) * DEGREE)
        return abs(self.image.eastward(self.lon[at], self.lon[at + 4])) + height <= self.short

    @cython.cfunc
    def _divide(self, depth: cython.int) -> cython.void:
        poll()
        at = _SLOTS * depth
        if depth == _MAX_DEPTH or not self._probe(depth):
            self._bridge(at)
        elif self._strays(at):
            split = at + _SPLIT
            self._divide_part(depth + 1, at, split)
            self._keep(self.mark[split], self.lon[split], self.lat[split])
            self._divide_part(depth + 1, split, at + 4)

    @cython.cfunc
    def _divide_part(self, depth: cython.int, start: cython.int, end: cython.int) -> cython.void:
        self._copy_slot(start, _SLOTS * depth)
        self._copy_slot(end, _SLOTS * depth + 4)
        if not self._is_short(_SLOTS * depth):
            self._divide(depth)

    @cython.cfunc
    def _copy_slot(self, slot: cython.int, to: cython.int) -> cython.void:
        self.mark[to], self.lon[to], self.lat[to] = self.mark[slot], self.lon[slot], self.lat[slot]

    @cython.cfunc
    def _probe(self, depth: cython.int) -> cython.bint:
        """Whether the slots could all be filled."""
        at = _SLOTS * depth
        start, end = self.mark[at], self.mark[at + 4]
        found: cython.bint = True
        for quarter in range(1, 4):
            found &= self._fill(at + quarter, lerp(start, end, 0.25 * quarter), depth)
        split = _roundest(lerp(start, end, _END_ZONE), lerp(start, end, 1 - _END_ZONE))
        if split != self.mark[at + 2]:
            return self._fill(at + _SPLIT, split, depth) & found
        self._copy_slot(at + 2, at + _SPLIT)
        return found

    @cython.cfunc
    def _fill(self, slot: cython.int, mark: float, depth: cython.int) -> cython.bint:
        found: cython.bint = self.image.locate(mark, depth)
        self.mark[slot], self.lon[slot], self.lat[slot] = mark, self.image.lon, self.image.lat
        return found

    @cython.cfunc
    def _strays(self, at: cython.int) -> cython.bint:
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
            return True
        if abs(zones) == 5 or self._is_short(at):
            return False
        # Z and M at the cut are right only if the chord keeps pace with the image there.
        return self._farthest_probe(zones != 0 and self.between.extra_count > 0) > self.error

    @cython.cfunc
    def _farthest_probe(self, paced: cython.bint) -> float:
        """Its distance from the chord."""
        x, y = self.x, self.y
        farthest: float = 0.0
        for slot in range(1, 4):
            distance = segment_distance(x[0], y[0], x[4], y[4], x[slot], y[slot])
            if paced:
                t = 0.25 * slot
                distance = norm(lerp(x[0], x[4], t) - x[slot], lerp(y[0], y[4], t) - y[slot])
            farthest = max(farthest, distance)
        return farthest

    @cython.cfunc
    def _bridge(self, at: cython.int) -> cython.void:
        """Halves a jump in longitude that probing cannot follow, as at a pole."""
        step = self.image.eastward(self.lon[at], self.lon[at + 4])
        if abs(step) > 180 - _MARGIN:
            # Either way is as good, but the way back from the pole must undo the way there.
            step = 180 if abs(self.lat[at]) <= abs(self.lat[at + 4]) else -180
        if abs(step) > _WIDEST_PIECE:
            mark = lerp(self.mark[at], self.mark[at + 4], 0.5)
            self._keep(mark, self.lon[at] + step / 2, lerp(self.lat[at], self.lat[at + 4], 0.5))

    @cython.cfunc
    def _keep(self, mark: float, lon: float, lat: float) -> cython.void:
        if self.result.points.count + self.between.count >= _MAX_POINTS:
            raise LimitError(
                f"geom needs more than {_MAX_POINTS} vertices in Web Mercator",
                "Lower max_zoom, or split it first with ST_Dump or ST_Subdivide.",
            )
        image = self.image
        kept = self.between.add(lon, lat)
        self.between.interpolate_extras(
            kept, image.lonlat, image.start, image.end, image.t_of(mark)
        )


@cython.cfunc
@cython.exceptval(check=False)
def _roundest(one: float, other: float) -> float:
    """The multiple of the greatest power of two between them."""
    low: float = min(one, other)
    high: float = max(one, other)
    if low <= 0 <= high:
        return 0
    if low == high:
        return low
    unit = ldexp(0.5, ilogb(high - low))
    while floor(high / (2 * unit)) * (2 * unit) >= low:
        unit *= 2
    return floor(high / unit) * unit


@cython.cfunc
def densify(lonlat: Geometry, image: EdgeImage, error: float, short: float) -> Geometry:
    """`lonlat` with the new points, within ±180 and off the poles, if `image` has no questions."""
    result = lonlat.blank(lonlat.kind, lonlat.points.count)
    west, south, east, north = bounding_box(lonlat.points, 0, lonlat.points.count)
    if max(-west, east) > _FARTHEST_LONGITUDE:
        if south > LAST_LATITUDE or north < -LAST_LATITUDE:
            return result
        # The errors table keeps no hint, so the message says it all.
        raise InvalidInputError(
            f"geom has the longitude {describe(east if east > -west else west)}, which is beyond "
            f"±{describe(_FARTHEST_LONGITUDE)} degrees: check that its SRID is the right one"
        )
    densifier = _Densifier(image, result, error, short)
    for part in range(lonlat.part_kinds.size):
        for path in range(lonlat.part_start(part), lonlat.part_stop(part)):
            densifier.add_path(lonlat.path_start(path), lonlat.path_stop(path))
        result.end_part(lonlat.part_kinds.items[part])
    return result


@cython.cfunc
def is_clear_of_the_border(lonlat: Geometry) -> cython.bint:
    """Whether nothing is to be cut, if no edge spans more than half of the way round."""
    west, south, east, north = bounding_box(lonlat.points, 0, lonlat.points.count)
    return (
        max(-west, east) < 180 - _MARGIN
        and east - west < 180
        and max(-south, north) < LAST_LATITUDE - _MARGIN
    )
