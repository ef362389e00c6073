"""The chart in which great circles are straight: the view from the centre onto a tangent plane."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, fabs, sqrt

from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.globe.insertion import noded_on_graticule
from pg_generalize._kernels.globe.origins import Origins
from pg_generalize._kernels.globe.sphere import (
    GREATEST_RADIUS,
    LEAST_RADIUS,
    ROUND_TRIP,
    lonlat_of,
    meridian_radius,
    normal_radius,
    spheroid_stretch,
    vector_of,
)
from pg_generalize._kernels.globe.survey import Survey

# So that an operation does not take a small shape in metres for one in degrees.
_FALSE_NORTHING: Final = 4096.0
# An operation can size a lone point only by its coordinates. These are like those of UTM.
_LONE_NORTHING: Final = 5242880.0


@cython.final
@cython.no_gc
@cython.cclass
class TangentPlane:
    """u and v are the coordinates on the plane that touches the unit sphere at z."""

    ux: float  # Three perpendicular unit vectors.
    uy: float
    uz: float
    vx: float
    vy: float
    vz: float
    zx: float
    zy: float
    zz: float

    def __init__(self, x: float, y: float, z: float) -> None:
        """u runs east, and v north."""
        length = norm(x, y)
        self.aim(x, y, z, -y / length if length else 0, x / length if length else 1, 0)

    @cython.cfunc
    def aim(self, x: float, y: float, z: float, ux: float, uy: float, uz: float) -> cython.void:
        self.zx, self.zy, self.zz, self.ux, self.uy, self.uz = x, y, z, ux, uy, uz
        self.vx, self.vy, self.vz = y * uz - z * uy, z * ux - x * uz, x * uy - y * ux

    @cython.cfunc
    @cython.exceptval(check=False)
    def local(
        self, x: float, y: float, z: float
    ) -> tuple[cython.double, cython.double, cython.double]:
        return (
            x * self.ux + y * self.uy + z * self.uz,
            x * self.vx + y * self.vy + z * self.vz,
            x * self.zx + y * self.zy + z * self.zz,
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def lonlat(
        self, u: float, v: float, depth: float, west: float
    ) -> tuple[cython.double, cython.double]:
        return lonlat_of(
            u * self.ux + v * self.vx + depth * self.zx,
            u * self.uy + v * self.vy + depth * self.zy,
            u * self.uz + v * self.vz + depth * self.zz,
            west,
        )

    @cython.cfunc
    @cython.exceptval(check=False)
    def frame(
        self, au: float, av: float, u: float, v: float, cu: float, cv: float, metres: float
    ) -> tuple[cython.double, cython.double, cython.double]:
        """From offsets in u and v to metres, for all within `metres` of the triangle.

        It is the sphere's metric at the middle corner, enlarged. At the angle θ from the centre,
        the logarithm of a length changes by at most 2 tan θ for each radian travelled.
        """
        squared = 1 + u * u + v * v
        secant = sqrt(squared)
        angle = metres / LEAST_RADIUS
        way = angle + max(_arc(u, v, secant, au, av), _arc(u, v, secant, cu, cv))
        sine = min(fabs(u * self.uz + v * self.vz + self.zz) / secant + way, 1.0)
        radius = normal_radius(sine) * (1 + ROUND_TRIP / metres if metres > 0 else 1)
        tangent = sqrt(max(au * au + av * av, squared - 1, cu * cu + cv * cv))
        turn = angle * (1 + angle * angle)
        if tangent * turn < 1 and angle < 1:
            shrink = 1 - 2 * way * (tangent + turn) / (1 - tangent * turn)
            if shrink * secant > 1:
                scale, across = radius / (shrink * squared), sqrt(1 + v * v)
                return scale * across, -scale * u * v / across, scale * secant / across
        return radius, 0, radius  # The plane never shrinks a length.

    @cython.cfunc
    @cython.exceptval(check=False)
    def area_scale(self, u: float, v: float) -> float:
        secant = sqrt(1 + u * u + v * v)
        sine = (u * self.uz + v * self.vz + self.zz) / secant
        return normal_radius(sine) * meridian_radius(sine) / (secant * secant * secant)


@cython.cfunc
@cython.exceptval(check=False)
def _arc(u: float, v: float, secant: float, other_u: float, other_v: float) -> float:
    """No less than the angle between two points."""
    a, b = 1 / secant, 1 / sqrt(1 + other_u * other_u + other_v * other_v)
    dx, dy = a * u - b * other_u, a * v - b * other_v
    squared = dx * dx + dy * dy + (a - b) * (a - b)
    return sqrt(squared) * (1 + squared / 6)


@cython.final
@cython.cclass
class GnomonicChart:
    """In metres. A fitted one has the spheroid's two scales at its centre."""

    _plane: TangentPlane
    _east_scale: float
    _north_scale: float
    _northing: float  # y at the centre.
    _cosine: float  # Of the subject's radius.
    _map_west: float
    _origins: Origins

    def __init__(
        self, survey: Survey, plane: TangentPlane, cosine: float, is_fitted: cython.bint
    ) -> None:
        self._plane, self._cosine = plane, cosine
        self._east_scale = normal_radius(plane.zz) if is_fitted else GREATEST_RADIUS
        self._north_scale = meridian_radius(plane.zz) if is_fitted else GREATEST_RADIUS
        self._northing = _LONE_NORTHING if is_fitted and survey.is_one_place() else _FALSE_NORTHING
        self._map_west = 0 if survey.map_west() == 0 else -180
        survey.release()
        self._origins = Origins(survey.count)

    def to_plane(self, geometry: Geometry) -> Geometry:
        geometry = noded_on_graticule(geometry)
        points = geometry.points
        for vertex in range(points.count):
            lon, lat = points.x[vertex], points.y[vertex]
            x, y, z = vector_of(lon, lat)
            u, v, depth = self._plane.local(x, y, z)
            points.x[vertex] = u / depth * self._east_scale
            points.y[vertex] = v / depth * self._north_scale + self._northing
            self._origins.add(points.x[vertex], points.y[vertex], lon, lat)
        return geometry

    def to_globe(self, result: Geometry, kind: cython.int) -> Geometry | None:
        points = result.points
        for vertex in range(points.count):
            poll()
            points.x[vertex], points.y[vertex] = self._lonlat(points.x[vertex], points.y[vertex])
        return result

    @cython.cfunc
    def _lonlat(self, x: float, y: float) -> tuple[cython.double, cython.double]:
        entry = self._origins.find(x, y)
        if entry != NONE:
            return self._origins.lonlat.x[entry], self._origins.lonlat.y[entry]
        return self._plane.lonlat(x / self._east_scale, self._v(y), 1, self._map_west)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _v(self, y: float) -> float:
        return (y - self._northing) / self._north_scale

    def lonlat(self, x: float, y: float) -> tuple[float, float]:
        lon, lat = self._lonlat(x, y)
        return lon, lat

    def units(self, reach: float) -> tuple[float, float, float, float]:
        cosine = self._cosine
        # No less than the angle, even where its cosine has rounded to 1.
        radius = sqrt(1 - cosine * cosine + 1e-15) / cosine
        longest = spheroid_stretch(radius + reach / LEAST_RADIUS)
        least_area = cosine * cosine * cosine / (spheroid_stretch(radius) * longest)
        return longest * (1 + ROUND_TRIP / max(reach, ROUND_TRIP)), 1, least_area, 1

    def metric_unit(self) -> float:
        return 1

    def sheet(self) -> tuple[float, float, float, float]:
        return -INFINITY, -INFINITY, INFINITY, INFINITY

    def seams(self) -> tuple[float, float, float, int]:
        return 0, 0, 2 * GREATEST_RADIUS, 0

    def frame(
        self, ax: float, ay: float, bx: float, by: float, cx: float, cy: float, radius: float
    ) -> tuple[float, float, float]:
        scale = 1 / self._east_scale
        xx, xy, yy = self._plane.frame(
            ax * scale, self._v(ay), bx * scale, self._v(by), cx * scale, self._v(cy), radius
        )
        return xx * scale, xy * scale, yy * scale

    def area_scale(self, x: float, y: float) -> float:
        area = self._plane.area_scale(x / self._east_scale, self._v(y))
        return area / (self._east_scale * self._north_scale)
