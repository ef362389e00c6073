"""Chooses the vertices of tracks, run by run, each run in a plane that is true to 2%.

A track has no topology to keep, so its runs are independent. Where two meet, the vertex goes if
`gauge` allows it. Even motion along a great circle is not quite even in a gnomonic plane, so there
`gauge` also checks each edge that is matched by time or height.
"""

from __future__ import annotations

from typing import Any, Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import IntList, new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.ewkb import read_ewkb, write_ewkb
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, Geometry
from pg_generalize._kernels.geometry.points import bounding_box
from pg_generalize._kernels.globe.cutting import antipodal_edge
from pg_generalize._kernels.globe.gauge import TrackGauge
from pg_generalize._kernels.globe.gnomonic import TangentPlane
from pg_generalize._kernels.globe.sphere import (
    LEAST_RADIUS,
    degree_lengths,
    meridian_radius,
    normal_radius,
    spheroid_stretch,
)
from pg_generalize._kernels.globe.trig import DEGREES, sin_cos

_DISTORTION: Final = 0.02
# The square of the chord from a run's start to its farthest vertex: about 6°.
_WIDEST_RUN: Final = 0.011
# An edge that fails its check is searched again, with this share of the tolerance.
_BACKING_OFF: Final = 0.9
_LEAST_SHARE: Final = 0.8
_MAX_DROPS_IN_A_ROW: Final = 64
# Runs share their ends, so all of them together could pass the limit of vertices.
_POINTS_IN_A_CALL = 3_000_000


@cython.cfunc
def suits_measure(given: Geometry, measure: str) -> cython.bint:
    """If not, the planar operation refuses it too, and says why."""
    if not {"time": given.has_m, "xy": True, "xyz": given.has_z}.get(measure):
        return False
    times, width = given.points.extras, given.points.extra_count
    is_timed: cython.bint = measure == "time"
    for line in range(given.part_kinds.size):
        if given.part_kinds.items[line] != LINE_STRING:
            return False
        for point in range(given.path_start(line) + 1, given.path_stop(line)):
            if is_timed and times[(point + 1) * width - 1] < times[point * width - 1]:
                return False
    return True


@cython.final
@cython.cclass
class TrackRuns:
    _given: Geometry
    _gauge: TrackGauge
    _measure: str
    _operation: Any
    _is_kept: Flags
    _is_joint: Flags  # Kept only because a run ends there.
    _runs: list[tuple[int, int, float]]  # To be searched: first, last, and share of the tolerance.

    def __init__(
        self, given: Geometry, tolerance: float, measure: str, on_great_circles: cython.bint
    ) -> None:
        self._given, self._measure = given, measure
        self._gauge = TrackGauge(given.points, tolerance, measure, on_great_circles)
        self._is_kept = new_flags(given.points.count)
        self._is_joint = new_flags(given.points.count)
        self._runs = []

    @cython.cfunc
    def simplified(self, operation: object) -> Geometry:
        """`operation` is the planar one."""
        given, self._operation = self._given, operation
        for line in range(given.path_count()):
            self._add_runs(given.path_start(line), given.path_stop(line) - 1)
        while self._runs:
            self._search()
        result = given.blank(given.kind, 16)
        for line in range(given.path_count()):
            kept = self._joined(given.path_start(line), given.path_stop(line))
            for rank in range(kept.size):
                result.points.add_copy(given.points, kept.items[rank])
            result.end_path()
            result.end_part(LINE_STRING)
        return result

    @cython.cfunc
    def _add_runs(self, first: cython.int, last: cython.int) -> cython.void:
        self._is_kept[first] = True
        while first < last:
            end = self._run_end(first, last)
            self._is_kept[end] = True
            self._is_joint[end] = end < last
            if end > first + 1:
                self._runs.append((first, end, 1.0))
            elif self._gauge.on_great_circles and self._gauge.chord(first, end) > 4 - 1e-15:
                raise antipodal_edge(self._given.points, first, end)
            first = end

    @cython.cfunc
    def _run_end(self, first: cython.int, last: cython.int) -> cython.int:
        gauge, lats = self._gauge, self._given.points.y
        angle = gauge.tolerance / LEAST_RADIUS
        sine, cosine = sin_cos(lats[first])
        span = DEGREES * max(_DISTORTION * cosine / max(sine, -sine, 0.1), 4 * angle)
        south = north = lats[first]
        for vertex in range(first + 1, last + 1):
            poll()
            south, north = min(south, lats[vertex]), max(north, lats[vertex])
            if gauge.on_great_circles:
                is_past: cython.bint = gauge.chord(first, vertex) > max(
                    _WIDEST_RUN, min(angle, 1.0)
                )
            else:
                is_past = north - south > span
            if is_past:
                return max(vertex - 1, first + 1)
        return last

    @cython.cfunc
    def _search(self) -> cython.void:
        """Many waiting runs go in one call. Each vertex carries its index as Z, or else as M."""
        count = taken = 0
        while taken < len(self._runs):
            size = self._runs[taken][1] - self._runs[taken][0] + 1
            if taken > 0 and count + size > _POINTS_IN_A_CALL:
                break
            count, taken = count + size, taken + 1
        gauge, runs = self._gauge, self._runs[:taken]
        self._runs = self._runs[taken:]
        lines = Geometry(LINE_STRING, 0, True, True, count)
        for first, last, share in runs:
            self._add_line(lines, first, last, share)
        data = write_ewkb(lines)
        del lines
        found = read_ewkb(self._operation(data, gauge.tolerance, self._measure)[0], "geom")
        is_checked: cython.bint = gauge.on_great_circles and (gauge.is_timed or gauge.has_height)
        for line in range(found.path_count()):
            before: cython.int = runs[line][0]
            for point in range(found.path_start(line) + 1, found.path_stop(line)):
                poll()
                vertex = cython.cast(
                    cython.int, found.points.extras[2 * point + 1 - gauge.is_timed]
                )
                self._is_kept[vertex] = True
                if is_checked and not gauge.allows(before, vertex):
                    self._search_again(before, vertex, runs[line][2])
                before = vertex

    @cython.cfunc
    def _search_again(self, first: cython.int, last: cython.int, share: float) -> cython.void:
        if last == first + 1:
            return
        if share > _LEAST_SHARE:
            self._runs.append((first, last, share * _BACKING_OFF))
            return
        middle = (first + last) // 2
        self._is_kept[middle] = self._is_joint[middle] = True
        self._runs += [(first, middle, share), (middle, last, share)]

    @cython.cfunc
    def _add_line(
        self, lines: Geometry, first: cython.int, last: cython.int, share: float
    ) -> cython.void:
        """In metres that are never too short. A share of the tolerance enlarges it."""
        gauge, points, target = self._gauge, self._given.points, lines.points
        plane: TangentPlane | None = None
        if gauge.on_great_circles:
            at = 3 * first
            plane = TangentPlane(gauge.vectors[at], gauge.vectors[at + 1], gauge.vectors[at + 2])
            stretch = spheroid_stretch(self._radius(first, last) + gauge.tolerance / LEAST_RADIUS)
            east, north = stretch * normal_radius(plane.zz), stretch * meridian_radius(plane.zz)
        else:
            _, low, _, high = bounding_box(points, first, last + 1)
            east, north = degree_lengths(low, high, gauge.tolerance)
        for vertex in range(first, last + 1):
            poll()
            u, v = points.x[vertex] - points.x[first], points.y[vertex] - points.y[first]
            if plane is not None:
                at = 3 * vertex
                u, v, z = plane.local(
                    gauge.vectors[at], gauge.vectors[at + 1], gauge.vectors[at + 2]
                )
                u, v = u / z, v / z
            at = 2 * target.add(u * east / share, v * north / share)
            if gauge.is_timed:
                target.extras[at], target.extras[at + 1] = vertex, gauge.third(vertex)
            else:
                target.extras[at], target.extras[at + 1] = gauge.third(vertex) / share, vertex
        lines.end_path()
        lines.end_part(LINE_STRING)

    @cython.cfunc
    def _radius(self, first: cython.int, last: cython.int) -> float:
        widest = 0.0
        for vertex in range(first, last + 1):
            widest = max(widest, self._gauge.chord(first, vertex))
        return sqrt(widest)

    @cython.cfunc
    def _joined(self, first: cython.int, end: cython.int) -> IntList:
        """A line's kept vertices, less those that only its planes needed."""
        kept = IntList()
        drops = 0
        for vertex in range(first, end):
            poll()
            if not self._is_kept[vertex]:
                continue
            if kept.size > 1 and drops < _MAX_DROPS_IN_A_ROW and self._may_skip(kept, vertex):
                kept.size -= 1
                drops += 1
            else:
                drops = 0
            kept.push(vertex)
        return kept

    @cython.cfunc
    def _may_skip(self, kept: IntList, vertex: cython.int) -> cython.bint:
        gauge, before = self._gauge, kept.items[kept.size - 2]
        is_suspect: cython.bint = self._is_joint[kept.items[kept.size - 1]]
        if gauge.on_great_circles and (gauge.is_timed or gauge.has_height):
            is_suspect |= gauge.chord(before, vertex) * LEAST_RADIUS > gauge.tolerance
        # A line needs two places to be valid.
        if not is_suspect or (kept.size == 2 and self._given.points.coincide(before, vertex)):
            return False
        return gauge.allows(before, vertex)
