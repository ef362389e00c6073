"""The lengths and limits that follow from an input's size."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.convex_hull import hull_of
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.vector import Vector, vector

# Products of coordinates between these neither underflow nor overflow.
_NEAREST: Final = 1e-100
_FARTHEST: Final = 1e120
# A square of this part of its coordinates still holds its middle in single precision.
_POINT_WIDTH: Final = 2.0**-19
# Corridors narrow as the corners grow from the first number to the second.
_FEW_CORNERS: Final = 50
_MANY_CORNERS: Final = 250


@cython.final
@cython.no_gc
@cython.cclass
class FenceScale:
    hull: Points  # The input's convex hull.
    extent: float  # The longer side of its box.
    width: float  # Of a corridor.
    length_price: float  # The area that a unit of length is worth. It closes thin cracks.
    margin: float  # More than rounding can move a computed point.
    limit_x: float  # The greatest |x| of a corner.
    limit_y: float

    def __init__(self, points: Points, corners: cython.int, has_lines: cython.bint) -> None:
        """`has_lines`: some points bound no area, so that even the hull may have none."""
        self.hull = hull_of(points)
        west, south, east, north = bounding_box(points, 0, points.count)
        widest_x: float = max(-west, east)
        widest_y: float = max(-south, north)
        limit_x, limit_y = coordinate_limits(widest_x, widest_y)
        self.limit_x, self.limit_y = min(limit_x, _FARTHEST), min(limit_y, _FARTHEST)
        self.extent = max(east - west, north - south)
        self.margin = 32 * DBL_EPSILON * max(widest_x, widest_y, _NEAREST)
        size: float = sqrt(max(ring_area(self.hull), 0.0)) / 4
        if has_lines:
            size = max(size, self.extent / 10)
        self.length_price = size / 2 / max(corners, _FEW_CORNERS)
        self.width = max(size / min(max(corners, _FEW_CORNERS), _MANY_CORNERS), 256 * self.margin)
        if self.extent == 0:
            self.width = _POINT_WIDTH * max(widest_x, widest_y, 1.0)

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, point: Vector) -> cython.bint:
        """Whether it is within the limits but for margins. NaN is not."""
        slack = 4 * self.margin
        return abs(point.real) <= self.limit_x + slack and abs(point.imag) <= self.limit_y + slack

    @cython.cfunc
    @cython.exceptval(check=False)
    def clamped(self, point: Vector) -> Vector:
        return vector(
            max(-self.limit_x, min(point.real, self.limit_x)),
            max(-self.limit_y, min(point.imag, self.limit_y)),
        )

    @cython.cfunc
    def lift_limits(self) -> cython.void:
        self.limit_x = self.limit_y = _FARTHEST


@cython.cfunc
@cython.inline
def place(points: Points, index: cython.int) -> Vector:
    return vector(points.x[index], points.y[index])


@cython.cfunc
def add_moved(points: Points, source: Points, index: cython.int, to: Vector) -> cython.int:
    """Appends a point with the Z and M of one of `source`."""
    added = points.add_copy(source, index)
    points.x[added], points.y[added] = to.real, to.imag
    return added


@cython.cfunc
def ring_area(ring: Points) -> float:
    """Here and in the whole family, a ring runs counter-clockwise and repeats no point."""
    area = 0.0
    for index in range(2, ring.count):
        area += ring.signed_area(0, index - 1, index)
    return area
