"""True distance in a plane that is a map: a disc becomes an ellipse, and the map has edges.

Only distances change. Links stay straight and topology is decided on the same coordinates, so
every exact guarantee holds as in the plane. A frame stretches no vector by more than 1, so code
that ignores frames still keeps the bound, and only wastes some of it.
"""

from __future__ import annotations

from typing import Any, Final

import cython
from cython.cimports.libc.math import INFINITY, floor, sqrt

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import nearest_t, squared_gap
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.wedge import RayWedge
from pg_generalize._kernels.simplify.chain import Chain

MISSED: Final = -1.0
# Vertices within this share of the radius may have the same frame.
_SHARING: Final = 0.4


@cython.final
@cython.cclass
class Metric:
    """The map is one sheet, or equal ones on a square grid. A seam is where a sheet was cut.

    `chart` is a `globe.charts.Chart`, of which only the Python methods are used.
    """

    chart: Any
    max_radius: float  # A larger disc could reach another sheet.
    surplus: cython.int  # At least as many points as gluing the sheets together will take out.
    _frame_of: Any
    _area_scale: Any
    _west: float  # The first sheet.
    _south: float
    _east: float
    _north: float
    _slack: float  # A seam is known only to within this.
    _pitch: float  # From one sheet to the next. If 0, only the west and the east edge are seams.
    _radius: float
    _last_x: float  # Where the last frame was made, if it may be shared.
    _last_y: float
    _xx: float  # That frame.
    _xy: float
    _yy: float

    def __init__(self, chart: object) -> None:
        self.chart = chart
        self._frame_of, self._area_scale = self.chart.frame, self.chart.area_scale
        self._west, self._south, self._east, self._north = self.chart.sheet()
        self._slack, self._pitch, self.max_radius, self.surplus = self.chart.seams()

    @cython.cfunc
    @cython.exceptval(check=False)
    def _on_first_sheet(self, value: float) -> float:
        return value - self._pitch * floor(value / self._pitch + 0.5) if self._pitch else value

    @cython.cfunc
    @cython.exceptval(check=False)
    def allows(self, x: float, y: float) -> cython.bint:
        x, y = self._on_first_sheet(x), self._on_first_sheet(y)
        return self._west <= x <= self._east and self._south <= y <= self._north

    @cython.cfunc
    @cython.exceptval(check=False)
    def is_on_seam(self, x: float, y: float) -> cython.bint:
        x, y = self._on_first_sheet(x), self._on_first_sheet(y)
        if not self._west + self._slack < x < self._east - self._slack:
            return True
        return self._pitch > 0 and not self._south < y < self._north

    @cython.cfunc
    def flattens(
        self, chain: Chain, start: cython.int, end: cython.int, x: float, y: float
    ) -> cython.bint:
        """Whether a link lies along a seam, and (x, y) of its stretch does not.

        A notch that vanished so would still be there on the other side.
        """
        middle_x = 0.5 * (chain.x[start] + chain.x[end])
        middle_y = 0.5 * (chain.y[start] + chain.y[end])
        return self.is_on_seam(middle_x, middle_y) and not self.is_on_seam(x, y)

    @cython.cfunc
    @cython.exceptval(check=False)
    def room(self, x: float, y: float, ray_x: float, ray_y: float) -> float:
        """How far a ray runs before it leaves its sheet."""
        x, y = self._on_first_sheet(x), self._on_first_sheet(y)
        length = INFINITY
        if ray_x != 0:
            length = ((self._east if ray_x > 0 else self._west) - x) / ray_x
        if ray_y != 0:
            length = min(length, ((self._north if ray_y > 0 else self._south) - y) / ray_y)
        return length

    @cython.cfunc
    def start_frames(self, radius: float) -> cython.void:
        """Forgets the last frame, so that the next ones depend only on what is asked from now."""
        self._radius, self._last_x = radius, INFINITY

    @cython.cfunc
    def frame(
        self, points: Points, a: cython.int, b: cython.int, c: cython.int
    ) -> tuple[cython.double, cython.double, cython.double]:
        """One that understates no distance within the radius of the triangle abc.

        Small triangles in a row share one, which is made for a slightly larger radius.
        """
        poll()
        if not self._is_shared(points, a, b, c):
            x = self._last_x = points.x[b]
            y = self._last_y = points.y[b]
            if self._is_shared(points, a, b, c):
                found = self._frame_of(x, y, x, y, x, y, (1 + _SHARING) * self._radius)
            else:
                self._last_x = INFINITY
                ax, ay, cx, cy = points.x[a], points.y[a], points.x[c], points.y[c]
                found = self._frame_of(ax, ay, x, y, cx, cy, self._radius)
            self._xx, self._xy, self._yy = found
        return self._xx, self._xy, self._yy

    @cython.cfunc
    def _is_shared(
        self, points: Points, a: cython.int, b: cython.int, c: cython.int
    ) -> cython.bint:
        reach = _SHARING * self._radius
        corner: cython.int
        for corner in (c, b, a):
            dx, dy = points.x[corner] - self._last_x, points.y[corner] - self._last_y
            if not dx * dx + dy * dy <= reach * reach:
                return False
        return True

    @cython.cfunc
    def area_scale(self, x: float, y: float) -> float:
        scale: float = self._area_scale(x, y)
        return scale

    @cython.cfunc
    def signed_area(self, points: Points, a: cython.int, b: cython.int, c: cython.int) -> float:
        """By the scale at the triangle's centroid."""
        x, y = points.x[a] + points.x[b] + points.x[c], points.y[a] + points.y[b] + points.y[c]
        return points.signed_area(a, b, c) * self.area_scale(x / 3, y / 3)

    @cython.cfunc
    def reaches_seam(self, points: Points, first: cython.int, end: cython.int) -> cython.bint:
        for vertex in range(first, end):
            poll()
            if self.is_on_seam(points.x[vertex], points.y[vertex]):
                return True
        return False


@cython.final
@cython.no_gc
@cython.cclass
class Frames:
    """A table of linear maps, from offsets in the plane to local ones whose length is true.

    A vertex's frame holds along both of its edges. So the hull of two discs in a row is within the
    radius of the edge between them, which is all that the proofs of the bounds need.
    """

    is_flat: cython.bint  # Every frame is the identity, and none is stored.
    _entries: Floats  # Three for each: the local x is xx·x + xy·y, and the local y is yy·y.

    def __init__(self, count: cython.int) -> None:
        self.is_flat = count == 0
        self._entries = new_floats(3 * count)

    @cython.cfunc
    def set(self, at: cython.int, xx: float, xy: float, yy: float) -> cython.void:
        self._entries[3 * at], self._entries[3 * at + 1], self._entries[3 * at + 2] = xx, xy, yy

    @cython.cfunc
    def widest(self, at: cython.int) -> float:
        """No true length of 1 is longer in the plane."""
        if self.is_flat:
            return 1
        xx, xy, yy = self._entries[3 * at], self._entries[3 * at + 1], self._entries[3 * at + 2]
        return sqrt(xx * xx + xy * xy + yy * yy) / (xx * yy)

    @cython.cfunc
    def copy(self, at: cython.int, source: Frames, other: cython.int) -> cython.void:
        for entry in range(3):
            self._entries[3 * at + entry] = source._entries[3 * other + entry]

    # What is inlined holds only the flat case, so that the plane pays for nothing but a branch.
    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def local(self, at: cython.int, x: float, y: float) -> tuple[cython.double, cython.double]:
        if self.is_flat:
            return x, y
        return self._local(at, x, y)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _local(self, at: cython.int, x: float, y: float) -> tuple[cython.double, cython.double]:
        xx, xy, yy = self._entries[3 * at], self._entries[3 * at + 1], self._entries[3 * at + 2]
        return xx * x + xy * y, yy * y

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def in_plane(self, at: cython.int, x: float, y: float) -> tuple[cython.double, cython.double]:
        if self.is_flat:
            return x, y
        return self._in_plane(at, x, y)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _in_plane(self, at: cython.int, x: float, y: float) -> tuple[cython.double, cython.double]:
        y /= self._entries[3 * at + 2]
        return (x - self._entries[3 * at + 1] * y) / self._entries[3 * at], y

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def squared(self, at: cython.int, x: float, y: float) -> float:
        x, y = self.local(at, x, y)
        return x * x + y * y

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def gap(self, at: cython.int, x: float, y: float, dx: float, dy: float) -> float:
        """As `squared_gap`."""
        x, y = self.local(at, x, y)
        dx, dy = self.local(at, dx, dy)
        return squared_gap(x, y, dx, dy)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def nearest(self, at: cython.int, x: float, y: float, dx: float, dy: float) -> float:
        """As `nearest_t`."""
        x, y = self.local(at, x, y)
        dx, dy = self.local(at, dx, dy)
        return nearest_t(x, y, dx, dy)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def width(self, at: cython.int, x: float, y: float) -> float:
        """The cross product of this vector with an offset that is a true 1 from its line."""
        length = sqrt(self.squared(at, x, y))
        if self.is_flat:
            return length
        return length / (self._entries[3 * at] * self._entries[3 * at + 2])

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def chord(
        self, at: cython.int, x: float, y: float, ray_x: float, ray_y: float, radius: float
    ) -> tuple[cython.double, cython.double]:
        """The middle and the half, or MISSED, of a unit ray's way through the disc at (x, y)."""
        if self.is_flat:
            along, across = x * ray_x + y * ray_y, y * ray_x - x * ray_y
            if not -radius <= across <= radius:
                return along, MISSED
            return along, sqrt(radius * radius - across * across)
        return self._chord(at, x, y, ray_x, ray_y, radius)

    @cython.cfunc
    @cython.exceptval(check=False)
    def _chord(
        self, at: cython.int, x: float, y: float, ray_x: float, ray_y: float, radius: float
    ) -> tuple[cython.double, cython.double]:
        return self.curved_chord(at, x, y, ray_x, ray_y, radius)

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def curved_chord(
        self, at: cython.int, x: float, y: float, ray_x: float, ray_y: float, radius: float
    ) -> tuple[cython.double, cython.double]:
        """For an inner loop that has its own flat case, as is `curved_length`."""
        xx, xy, yy = self._entries[3 * at], self._entries[3 * at + 1], self._entries[3 * at + 2]
        x, y, ray_x, ray_y = xx * x + xy * y, yy * y, xx * ray_x + xy * ray_y, yy * ray_y
        scale = 1 / (ray_x * ray_x + ray_y * ray_y)
        along, across = (x * ray_x + y * ray_y) * scale, y * ray_x - x * ray_y
        left = radius * radius - across * across * scale
        return along, sqrt(left * scale) if left >= 0 and radius >= 0 else MISSED

    @cython.cfunc
    @cython.inline
    @cython.exceptval(check=False)
    def curved_length(self, at: cython.int, x: float, y: float) -> float:
        x, y = (
            self._entries[3 * at] * x + self._entries[3 * at + 1] * y,
            self._entries[3 * at + 2] * y,
        )
        return sqrt(x * x + y * y)

    @cython.cfunc
    @cython.exceptval(check=False)
    def narrow(
        self, wedge: RayWedge, at: cython.int, x: float, y: float, radius: float
    ) -> cython.bint:
        """`RayWedge.narrow`, done in the disc's frame."""
        xx, xy, yy = self._entries[3 * at], self._entries[3 * at + 1], self._entries[3 * at + 2]
        x, y = xx * x + xy * y, yy * y
        if x * x + y * y <= radius * radius:
            return True
        left_x, left_y, right_x, right_y = wedge.left_x, wedge.left_y, wedge.right_x, wedge.right_y
        if not wedge.is_full:
            ax, ay = xx * left_x + xy * left_y, yy * left_y
            bx, by = xx * right_x + xy * right_y, yy * right_y
            if _hits(ax, ay, x, y, radius) and _hits(bx, by, x, y, radius):
                return True
            wedge.left_x, wedge.left_y = _unit(ax, ay)
            wedge.right_x, wedge.right_y = _unit(bx, by)
        is_met: cython.bint = wedge.narrow(x, y, radius, at)
        if is_met and wedge.left_disc == at:
            left_x, left_y = _unit(yy * wedge.left_x - xy * wedge.left_y, xx * wedge.left_y)
        if is_met and wedge.right_disc == at:
            right_x, right_y = _unit(yy * wedge.right_x - xy * wedge.right_y, xx * wedge.right_y)
        wedge.left_x, wedge.left_y, wedge.right_x, wedge.right_y = left_x, left_y, right_x, right_y
        return is_met


FLAT = cython.declare(Frames, Frames(0))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _hits(ray_x: float, ray_y: float, x: float, y: float, radius: float) -> cython.bint:
    across = ray_x * y - ray_y * x
    return (
        across * across <= radius * radius * (ray_x * ray_x + ray_y * ray_y)
        and ray_x * x + ray_y * y > 0
    )


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _unit(x: float, y: float) -> tuple[cython.double, cython.double]:
    scale = 1 / sqrt(x * x + y * y)
    return x * scale, y * scale


@cython.cfunc
def metric_of(chart: object) -> Metric | None:
    return None if chart is None else Metric(chart)
