"""The convex polygon that a focus map must stay in."""

from __future__ import annotations

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.libc.math import INFINITY, fabs

from pg_generalize._errors import InvalidInputError, describe
from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.convex_hull import convex_hull
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.plane import lerp, norm
from pg_generalize._kernels.geometry.points import Points, bounding_box
from pg_generalize._kernels.geometry.predicates import orientation
from pg_generalize._kernels.geometry.work import Work


@cython.cfunc
def frame_corners(frame: Geometry) -> Points:
    """Counter-clockwise from the least."""
    outline = frame.blank(frame.kind, frame.points.count)
    add_outline(outline, frame, "frame")
    if outline.path_count() != 1:
        raise _not_convex("one without area" if outline.path_count() == 0 else "several rings")
    ring = outline.points
    count = ring.count - 1
    direction = ring.ring_direction(0, ring.count)
    for vertex in range(count):
        poll()
        if ring.turn((vertex + count - 1) % count, vertex, vertex + 1) == -direction:
            place = f"{describe(ring.x[vertex])} {describe(ring.y[vertex])}"
            raise _not_convex(f"a reflex corner at POINT({place})")
    hull = convex_hull(ring)
    corners = Points(hull.size, 0)
    for rank in range(hull.size):
        corners.add_copy(ring, hull.items[rank])
    return corners


@cython.cfunc
def _not_convex(found: str) -> InvalidInputError:
    return InvalidInputError(
        f"frame must be a convex polygon, got {found}", "Use its ST_ConvexHull or ST_Envelope."
    )


@cython.cfunc
def box_corners(places: Points) -> Points:
    """The box may have no width or no height."""
    west, south, east, north = bounding_box(places, 0, places.count)
    corners = Points(4, 0)
    for corner in range(4):
        corners.add(east if corner in (1, 2) else west, north if corner >= 2 else south)
    return corners


@cython.final
@cython.cclass
class ConvexFrame:
    """Side i runs from corner i to the next. Its line is `normal · (p - middle) = -depth`."""

    corners: Points
    west: float
    south: float
    east: float
    north: float
    middle_x: float
    middle_y: float
    normal_x: Floats  # Of unit length, and inward.
    normal_y: Floats
    depths: Floats
    _inner_radius: float  # A disc of this radius round the middle is inside, for certain.
    _work: Work

    def __init__(self, corners: Points, work: Work) -> None:
        count = corners.count
        self.corners, self._work = corners, work
        self.west, self.south, self.east, self.north = bounding_box(corners, 0, count)
        x = y = 0.0
        for corner in range(count):
            x += corners.x[corner] - self.west
            y += corners.y[corner] - self.south
        self.middle_x, self.middle_y = self.west + x / count, self.south + y / count
        self.normal_x, self.normal_y = new_floats(count), new_floats(count)
        self.depths = new_floats(count)
        self._inner_radius = INFINITY
        for side in range(count):
            self._set_line(side)
            self._inner_radius = min(self._inner_radius, self.depths[side])
        self._inner_radius -= 1e-9 * (self.east - self.west + self.north - self.south)

    @cython.cfunc
    def _set_line(self, side: cython.int) -> cython.void:
        corners, after = self.corners, (side + 1) % self.corners.count
        dx: float = corners.x[after] - corners.x[side]
        dy: float = corners.y[after] - corners.y[side]
        size = fabs(dx) + fabs(dy)
        if size == 0:  # The short side of a flat box.
            dx, dy = (side == 0) - (side == 2), (side == 1) - (side == 3)
        else:
            dx, dy = dx / size, dy / size
        self.normal_x[side], self.normal_y[side] = -dy / norm(dx, dy), dx / norm(dx, dy)
        self.depths[side] = self.normal_x[side] * (self.middle_x - corners.x[side])
        self.depths[side] += self.normal_y[side] * (self.middle_y - corners.y[side])

    @cython.cfunc
    def _is_well_inside(self, x: float, y: float) -> cython.bint:
        """For an offset from the middle."""
        radius = self._inner_radius
        return radius > 0 and norm(x / radius, y / radius) < 1

    @cython.cfunc
    def farthest_side(self, x: float, y: float, tolerance: float) -> cython.int:
        """The side that an offset from the middle is farthest beyond, or NONE.

        A flat box has no long sides here, since an interior-point method needs an interior.
        """
        found: cython.int = NONE
        if not self._is_well_inside(x, y):
            self._work.spend(self.corners.count)
            for side in range(self.corners.count):
                beyond = self.beyond(x, y, side)
                if beyond > tolerance and self.depths[side] > 0:
                    found, tolerance = side, beyond
        return found

    @cython.cfunc
    @cython.inline
    def beyond(self, x: float, y: float, side: cython.int) -> float:
        """How far an offset from the middle lies outside a side."""
        return -(self.normal_x[side] * x + self.normal_y[side] * y + self.depths[side])

    @cython.cfunc
    def sector(self, x: float, y: float, count: cython.int) -> cython.int:
        """In which of so many sectors round the middle an offset lies. It must not be zero."""
        x, y = x / (self.east - self.west or 1.0), y / (self.north - self.south or 1.0)
        rise: float = y / (fabs(x) + fabs(y))
        turns: float = (1 + rise if x > 0 else 3 - rise) / 4
        return min(cython.cast(cython.int, turns * count), count - 1) if turns > 0 else 0

    @cython.cfunc
    def covers(self, x: float, y: float) -> cython.bint:
        """Exact."""
        if not (self.west <= x <= self.east and self.south <= y <= self.north):
            return False
        if self._is_well_inside(x - self.middle_x, y - self.middle_y):
            return True
        corners = self.corners
        self._work.spend(corners.count)
        before = corners.count - 1
        for corner in range(corners.count):
            ax, ay = corners.x[before], corners.y[before]
            if orientation(ax, ay, corners.x[corner], corners.y[corner], x, y) < 0:
                return False
            before = corner
        return True

    @cython.cfunc
    def pull_in(self, points: Points, point: cython.int) -> cython.void:
        """Moves a point that rounding has left outside just far enough."""
        x: float = min(max(points.x[point], self.west), self.east)
        y: float = min(max(points.y[point], self.south), self.north)
        points.x[point], points.y[point] = x, y
        share: float = DBL_EPSILON
        while not self.covers(points.x[point], points.y[point]):
            if share > 1:
                raise InvalidInputError("frame is too thin for its coordinates to hold a map")
            points.x[point] = lerp(x, self.middle_x, share)
            points.y[point] = lerp(y, self.middle_y, share)
            share *= 2

    @cython.cfunc
    def fitting_scale(self, width: float, height: float) -> float:
        """The scale, up to 1, at which a box of this size fits round the middle."""
        scale: float = 1.0
        for side in range(self.corners.count):
            needed = 0.5 * (fabs(self.normal_x[side]) * width + fabs(self.normal_y[side]) * height)
            if 0 < self.depths[side] < needed:
                scale = min(scale, self.depths[side] / needed)
        return scale
