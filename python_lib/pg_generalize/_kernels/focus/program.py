"""The convex quadratic program of a focus map, in the scene's scaled coordinates.

Node v holds x, y and the scale of place v. A last node holds the shortfall. A place in the focus
has no position of its own: it is its carrier's, plus the zoom times the way from there.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import fabs, sqrt

from pg_generalize._kernels.focus.rows import SparseRows
from pg_generalize._kernels.focus.scene import FocusScene
from pg_generalize._kernels.geometry.arrays import new_flags, new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import nearest_t, norm

# A shorter bar weighs as if it were this long, or doubles could not hold the equations.
_SHORTEST: Final = 1e-6
_LEAST_UNIT: Final = 1e-4  # In which a separation is measured.
# A separation keeps this share of the distance that it has in the layer shrunk to fit the frame.
_CLEARANCE: Final = 0.05
# Of maps with equal distortion, a pull this weak picks the one nearest to the input.
_PULL: Final = 1e-6
_PULL_TIMES_PLACES: Final = 1e-3


@cython.final
@cython.cclass
class FocusProgram:
    """It starts with one constraint, on the shortfall. The others are added once violated."""

    x: Floats  # The unknowns. They start at the whole layer enlarged.
    residuals: SparseRows
    constraints: SparseRows
    shortfall: cython.int  # The number of that unknown.
    has_quadrants: cython.bint  # A separation ties a place to its foot on the edge.
    _slides: cython.bint  # Separations let places slide along edges, and do not let edges turn.
    _scene: FocusScene
    _zoom: float
    _typical_length: float

    def __init__(self, scene: FocusScene, zoom: float, slides: cython.bint) -> None:
        self._slides = slides
        count, bar_count = scene.scaled.count, scene.bars.lows.size
        self._scene, self._zoom, self.shortfall = scene, zoom, 3 * count
        self.residuals = SparseRows(4 * bar_count + 2 * count, 13 * bar_count + 3 * count)
        self._add_distortion()
        self._add_pull()
        self.constraints = SparseRows(16, 16)
        self.constraints.add(self.shortfall, 1)
        self.constraints.end_row()
        self.x = new_floats(3 * count + 3)
        for place in range(count):
            self.x[3 * place] = zoom * scene.scaled.x[place]
            self.x[3 * place + 1] = zoom * scene.scaled.y[place]
            self.x[3 * place + 2] = zoom

    @cython.cfunc
    def _add_position(
        self, rows: SparseRows, place: cython.int, fx: float, fy: float
    ) -> cython.void:
        """Adds the dot product of f and the place's position to the open row."""
        points, node = self._scene.scaled, self._scene.carriers[place]
        if node == NONE:
            node = place
        if fx != 0:
            rows.add(3 * node, fx)
        if fy != 0:
            rows.add(3 * node + 1, fy)
        if node != place:
            way = fx * (points.x[place] - points.x[node]) + fy * (points.y[place] - points.y[node])
            rows.shift(self._zoom * way)
            rows.add(self.shortfall, -way)

    @cython.cfunc
    def coordinate(self, place: cython.int, axis: cython.int) -> float:
        points, carrier = self._scene.scaled, self._scene.carriers[place]
        if carrier == NONE:
            return self.x[3 * place + axis]
        way = points.y[place] - points.y[carrier] if axis else points.x[place] - points.x[carrier]
        return self.x[3 * carrier + axis] + (self._zoom - self.x[self.shortfall]) * way

    @cython.cfunc
    def _add_distortion(self) -> cython.void:
        """A place whose bars all stay in its polygon of the focus has none."""
        scene, bars = self._scene, self._scene.bars
        can_distort = new_flags(scene.scaled.count)
        total: float = 0.0
        for bar in range(bars.lows.size):
            poll()
            a, b = bars.lows.items[bar], bars.highs.items[bar]
            total += scene.scaled.distance(a, b)
            if scene.carriers[a] == NONE or scene.carriers[a] != scene.carriers[b]:
                can_distort[a] = can_distort[b] = True
        self._typical_length = total / bars.lows.size if total > 0 else 1
        for bar in range(bars.lows.size):
            a, b = bars.lows.items[bar], bars.highs.items[bar]
            if can_distort[a]:
                self._add_residuals(a, b)
            if can_distort[b]:
                self._add_residuals(b, a)

    @cython.cfunc
    def _add_residuals(self, u: cython.int, v: cython.int) -> cython.void:
        points, rows = self._scene.scaled, self.residuals
        weight: float = 1 / max(points.distance(u, v), _SHORTEST)
        for axis in range(2):
            fx, fy = weight * (1 - axis), weight * axis
            self._add_position(rows, u, fx, fy)
            rows.add(3 * u + 2, fx * (points.x[v] - points.x[u]) + fy * (points.y[v] - points.y[u]))
            self._add_position(rows, v, -fx, -fy)
            rows.end_row()

    @cython.cfunc
    def _add_pull(self) -> cython.void:
        points, rows = self._scene.scaled, self.residuals
        weight = sqrt(min(_PULL, _PULL_TIMES_PLACES / points.count) / points.count)
        for place in range(points.count):
            for axis in range(2):
                self._add_position(rows, place, weight * (1 - axis), weight * axis)
                rows.shift(-weight * (points.y[place] if axis else points.x[place]))
                rows.end_row()

    @cython.cfunc
    def keep_scale_positive(self, place: cython.int) -> cython.void:
        self.constraints.add(3 * place + 2, 1)
        self.constraints.end_row()

    @cython.cfunc
    def keep_inside(self, place: cython.int, side: cython.int) -> cython.void:
        scene, frame, length = self._scene, self._scene.frame, self._typical_length
        nx, ny = frame.normal_x[side], frame.normal_y[side]
        depth = nx * (scene.origin_x - frame.corners.x[side])
        depth += ny * (scene.origin_y - frame.corners.y[side])
        self._add_position(self.constraints, place, nx / length, ny / length)
        self.constraints.shift(depth / scene.extent / length)
        self.constraints.end_row()

    @cython.cfunc
    def separate(self, place: cython.int, a: cython.int, b: cython.int) -> cython.void:
        """Keeps a place from passing through the edge ab."""
        points = self._scene.scaled
        ax, ay = points.x[a] - points.x[place], points.y[a] - points.y[place]
        bx, by = points.x[b] - points.x[place], points.y[b] - points.y[place]
        ex, ey = bx - ax, by - ay
        side = 1 if ax * by > ay * bx else -1
        if ax * bx + ay * by >= 0:
            # Both ends stay ahead of the place along the bisector, which lets them turn by 45°.
            to_a, to_b = norm(ax, ay), norm(bx, by)
            nx, ny = ax / to_a + bx / to_b, ay / to_a + by / to_b
            self._keep_ahead(a, place, place, 0, nx, ny, to_a)
            self._keep_ahead(b, place, place, 0, nx, ny, to_b)
        elif self._slides:
            self._keep_ahead(place, a, a, 0, -side * ey, side * ex, norm(ex, ey))
            self._keep_ahead(place, b, b, 0, -side * ey, side * ex, norm(ex, ey))
        else:
            # So close beside the edge, one direction would stop it from turning. Instead the edge
            # stays in a quadrant, and the way from the foot to the place in the next.
            self.has_quadrants = True
            t = nearest_t(-ax, -ay, ex, ey)
            for sign in range(-1, 2, 2):
                self._keep_ahead(b, a, a, 0, ex - sign * ey, ey + sign * ex, norm(ex, ey))
                nx, ny = sign * ex - side * ey, sign * ey + side * ex
                self._keep_ahead(place, a, b, t, nx, ny, norm(ex, ey))

    @cython.cfunc
    def _keep_ahead(
        self,
        place: cython.int,
        a: cython.int,
        b: cython.int,
        t: float,
        nx: float,
        ny: float,
        unit: float,
    ) -> cython.void:
        """Keeps a place ahead of the point at t from a to b, in the direction n."""
        points, rows = self._scene.scaled, self.constraints
        size: float = norm(nx, ny) * max(unit, _LEAST_UNIT)
        nx, ny = nx / size, ny / size
        x = points.x[place] - points.x[a] - t * (points.x[b] - points.x[a])
        y = points.y[place] - points.y[a] - t * (points.y[b] - points.y[a])
        self._add_position(rows, place, nx, ny)
        self._add_position(rows, a, (t - 1) * nx, (t - 1) * ny)
        self._add_position(rows, b, -t * nx, -t * ny)
        rows.shift(-_CLEARANCE * self._scene.fitting_scale * fabs(nx * x + ny * y))
        rows.end_row()
