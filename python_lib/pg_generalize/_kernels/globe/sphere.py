"""Points as vectors, and the scales of the WGS 84 spheroid."""

from typing import Final

import cython
from cython.cimports.libc.math import fabs, floor, sqrt

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import EDGE_SLACK
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.trig import RADIANS, bearing_of, sin_cos

EQUATOR_RADIUS: Final = 6378137.0
ECCENTRICITY_SQUARED: Final = 0.0066943799901413165
# The radii of curvature lie between these.
LEAST_RADIUS: Final = 6335439.0
GREATEST_RADIUS: Final = 6399594.0
# In metres: more than the way to a chart and back can move a point.
ROUND_TRIP: Final = 3e-8


@cython.cfunc
@cython.exceptval(check=False)
def vector_of(lon: float, lat: float) -> tuple[cython.double, cython.double, cython.double]:
    """What rounding has taken just past a pole or the antimeridian counts as on it."""
    if 180 < fabs(lon) <= 180 + 360 * EDGE_SLACK:
        lon = 180
    lon_sine, lon_cosine = sin_cos(lon)
    sine, cosine = sin_cos(max(-90.0, min(lat, 90.0)))
    return cosine * lon_cosine, cosine * lon_sine, sine


@cython.cfunc
@cython.exceptval(check=False)
def lonlat_of(x: float, y: float, z: float, west: float) -> tuple[cython.double, cython.double]:
    """Of a vector of any length. Longitudes start at `west`, which is -180 or 0."""
    lon = bearing_of(y, x)
    return lon + 360 if lon < west else lon, bearing_of(z, sqrt(x * x + y * y))


@cython.cfunc
@cython.exceptval(check=False)
def normal_radius(sine: float) -> float:
    """Of curvature from west to east, by the latitude's sine. That of the meridian is less."""
    return EQUATOR_RADIUS / sqrt(1 - ECCENTRICITY_SQUARED * sine * sine)


@cython.cfunc
@cython.exceptval(check=False)
def meridian_radius(sine: float) -> float:
    flattened = 1 - ECCENTRICITY_SQUARED * sine * sine
    return normal_radius(sine) * (1 - ECCENTRICITY_SQUARED) / flattened


@cython.cfunc
@cython.exceptval(check=False)
def degree_lengths(south: float, north: float, reach: float) -> tuple[cython.double, cython.double]:
    """The longest degree of longitude and of latitude, within `reach` metres of these latitudes."""
    margin = reach / (LEAST_RADIUS * RADIANS)
    sine, cosine = sin_cos(min(max(south - margin, -north - margin, 0.0), 90.0))
    east = normal_radius(sine) * max(cosine, 1e-12)
    sine, cosine = sin_cos(min(max(north, -south) + margin, 90.0))
    return east * RADIANS, meridian_radius(sine) * RADIANS


@cython.cfunc
@cython.exceptval(check=False)
def spheroid_stretch(angle: float) -> float:
    """A bound on how the spheroid's scales change, against the sphere's, over so many radians."""
    return 1 + min(0.02 * angle, 0.0102)


@cython.cfunc
def ring_area(lonlat: Points, first: cython.int, end: cython.int) -> float:
    """Of the smaller side, on the unit sphere. Positive if that is on the ring's left."""
    px, py, pz = vector_of(lonlat.x[first], lonlat.y[first])
    ax = ay = az = degrees = 0.0
    for vertex in range(first + 1, end):
        poll()
        bx, by, bz = vector_of(lonlat.x[vertex], lonlat.y[vertex])
        bx, by, bz = bx - px, by - py, bz - pz
        volume = px * (ay * bz - az * by) + py * (az * bx - ax * bz) + pz * (ax * by - ay * bx)
        # Van Oosterom and Strackee's formula, for the corners p, p + a and p + b.
        dots = 2 * (px * (ax + bx) + py * (ay + by) + pz * (az + bz)) + ax * bx + ay * by + az * bz
        degrees += 2 * bearing_of(volume, 4 + dots)
        ax, ay, az = bx, by, bz
    return (degrees - 720 * floor(degrees / 720 + 0.5)) * RADIANS
