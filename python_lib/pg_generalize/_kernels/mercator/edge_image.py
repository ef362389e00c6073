"""Where the points of an edge lie in longitude and latitude."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import M_PI, atan2, cos, sin, sqrt

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_floats, new_ints
from pg_generalize._kernels.geometry.c_types import Floats, Ints
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.mercator.square import DEGREE, wrapped

# What an edge is straight in.
IN_DEGREES: Final = 0
ON_THE_SPHERE: Final = 1
IN_ITS_PROJECTION: Final = 2

_LONLAT_SRID: Final = 4326
_NEARLY_ANTIPODAL: Final = 1e-10


@cython.final
@cython.no_gc
@cython.cclass
class EdgeImage:
    """Of one edge at a time.

    Only PostGIS knows a projection. So a walk is repeated with one more round of answers each time,
    and finds those of each depth in the order in which it asked for them.
    """

    straightness: cython.int
    source: Points
    lonlat: Points  # The same vertices, transformed.
    answers: list[Points]  # For each depth.
    answers_used: Ints
    questions: Points  # Those of the next depth.
    start: cython.int
    end: cython.int
    first_mark: float  # The marks of its ends.
    last_mark: float
    axes: Floats  # On the sphere: the start, and the direction there, as unit vectors.
    angle: float  # From the start to the end.
    lon: float  # What `locate` found.
    lat: float

    def __init__(
        self, source: Geometry, lonlat: Points, answers: list[Points], great_circles: cython.bint
    ) -> None:
        self.straightness = IN_DEGREES if source.srid == _LONLAT_SRID else IN_ITS_PROJECTION
        if great_circles:
            self.straightness = ON_THE_SPHERE
        self.source = source.points
        self.lonlat = lonlat
        self.answers = answers
        self.answers_used = new_ints(len(answers))
        self.questions = Points(0, source.points.extra_count)
        self.axes = new_floats(6)

    @cython.cfunc
    def select(self, start: cython.int, end: cython.int) -> cython.void:
        self.start, self.end = start, end
        if self.straightness == ON_THE_SPHERE:
            self._find_great_circle()
            self.first_mark = atan2(self.axes[2], self.axes[5]) / M_PI
            self.last_mark = self.first_mark + self.angle / M_PI
            return
        x, y = self.source.x, self.source.y
        if abs(x[end] - x[start]) > abs(y[end] - y[start]):
            self.first_mark, self.last_mark = x[start], x[end]
        else:
            self.first_mark, self.last_mark = y[start], y[end]

    @cython.cfunc
    @cython.exceptval(check=False)
    def t_of(self, mark: float) -> float:
        length = self.last_mark - self.first_mark
        return (mark - self.first_mark) / length if length != 0 else 0

    @cython.cfunc
    @cython.exceptval(check=False)
    def eastward(self, lon: float, next_lon: float) -> float:
        """The degrees between two near points of the image."""
        return next_lon - lon if self.straightness == IN_DEGREES else wrapped(next_lon - lon)

    @cython.cfunc
    def locate(self, mark: float, depth: cython.int) -> cython.bint:
        """False if the point has yet to be asked for, or has no place on the globe."""
        t = self.t_of(mark)
        if self.straightness == IN_ITS_PROJECTION:
            return self._look_up(t, depth)
        if self.straightness == IN_DEGREES:
            self.lon = lerp(self.lonlat.x[self.start], self.lonlat.x[self.end], t)
            self.lat = lerp(self.lonlat.y[self.start], self.lonlat.y[self.end], t)
            return True
        near, far = cos(t * self.angle), sin(t * self.angle)
        x = near * self.axes[0] + far * self.axes[3]
        y = near * self.axes[1] + far * self.axes[4]
        z = near * self.axes[2] + far * self.axes[5]
        self.lon, self.lat = atan2(y, x) / DEGREE, atan2(z, norm(x, y)) / DEGREE
        return True

    @cython.cfunc
    def _look_up(self, t: float, depth: cython.int) -> cython.bint:
        if depth == len(self.answers):
            source = self.source
            asked = self.questions.add(
                lerp(source.x[self.start], source.x[self.end], t),
                lerp(source.y[self.start], source.y[self.end], t),
            )
            self.questions.interpolate_extras(asked, source, self.start, self.end, t)
            return False
        answers: Points = self.answers[depth]
        used = self.answers_used[depth]
        self.answers_used[depth] = used + 1
        self.lon, self.lat = answers.x[used], answers.y[used]
        return abs(self.lat) <= 180

    @cython.cfunc
    def _find_great_circle(self) -> cython.void:
        axes = self.axes
        for which in range(2):
            vertex = self.end if which else self.start
            lon, lat = self.lonlat.x[vertex] * DEGREE, self.lonlat.y[vertex] * DEGREE
            axes[3 * which] = cos(lat) * cos(lon)
            axes[3 * which + 1] = cos(lat) * sin(lon)
            axes[3 * which + 2] = sin(lat)
        cosine = axes[0] * axes[3] + axes[1] * axes[4] + axes[2] * axes[5]
        for axis in range(3):
            axes[3 + axis] -= cosine * axes[axis]
        sine = sqrt(axes[3] * axes[3] + axes[4] * axes[4] + axes[5] * axes[5])
        if cosine < 0 and sine < _NEARLY_ANTIPODAL:
            x, y = self.lonlat.x[self.start], self.lonlat.y[self.start]
            raise InvalidInputError(
                f"geom has an edge from POINT({describe(x)} {describe(y)}) to its antipode",
                "Add a vertex to say which way it goes.",
            )
        for axis in range(3):
            axes[3 + axis] = axes[3 + axis] / sine if sine > 0 else 0
        self.angle = atan2(sine, cosine)
