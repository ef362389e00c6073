"""True distance in a plane that is a map: a disc becomes an ellipse, and the map has edges.

Only distances change. Links stay straight and topology is decided on the same coordinates, so
every exact guarantee holds as in the plane. A frame stretches no vector by more than 1, so code
that ignores frames still keeps the bound, and only wastes some of it.
"""

from __future__ import annotations

from typing import Any, Final

import cython
from cython.cimports.libc.math import INFINITY, floor

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.chain import Chain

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


@cython.cfunc
def metric_of(chart: object) -> Metric | None:
    return None if chart is None else Metric(chart)
