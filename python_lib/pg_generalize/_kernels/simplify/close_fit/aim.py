"""Proposes offsets in the tube: a Newton step on a residual and the price of area."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import copysign, fabs

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.simplify.chain import (
    roughly_clamped,
    vertex_at_or_after,
    vertex_at_or_before,
)
from pg_generalize._kernels.simplify.close_fit.move import (
    BOTH_ENDS,
    END,
    START,
    Move,
    link_length,
    yardstick,
)
from pg_generalize._kernels.simplify.close_fit.residuals import Residuals
from pg_generalize._kernels.simplify.close_fit.ring_areas import RingAreas

# The true curvature is too noisy. That of least squares stands in, scaled by the residual's mean
# width, so that a link with all of its stretch on one side moves by about that width.
_STRIDE: Final = 3.3
_LEAST_WIDTH: Final = 0.08
# In yardsticks.
_LEAST_GAIN: Final = 0.075
# A step ends this far towards the edge of the tube, so that the next may still turn the link.
_EDGE: Final = 0.998


@cython.final
@cython.cclass
class Aim:
    start: float  # The offsets.
    end: float
    promise: float  # What they would gain, to first order.
    least_gain: float  # What is worth a move.
    _move: Move
    _residuals: Residuals
    _areas: RingAreas
    # The inverse of the Hessian, with zeros for an end that stays.
    _start_start: float
    _start_end: float
    _end_end: float

    def __init__(self, move: Move, residuals: Residuals, areas: RingAreas) -> None:
        self._move, self._residuals, self._areas = move, residuals, areas

    @cython.cfunc
    def take(self, link: cython.int, ends: cython.int) -> cython.void:
        """A step that promises less than `least_gain` may leave the tube."""
        residuals, length = self._residuals, link_length(self._move.chain, link)
        radius = self._move.radius
        self.least_gain = _LEAST_GAIN * yardstick(radius, length, residuals.area[link])
        width = residuals.area[link] / length + _LEAST_WIDTH * min(radius, 0.25 * length)
        self._invert_hessian(ends, length, width)
        start_pull = residuals.start_pull[link] + 0.5 * length * self._areas.slope
        end_pull = residuals.end_pull[link] + 0.5 * length * self._areas.slope
        self.start = self._start_start * start_pull + self._start_end * end_pull
        self.end = self._start_end * start_pull + self._end_end * end_pull
        if self.start * start_pull + self.end * end_pull > self.least_gain:
            self._keep_in_tube(link, length)
        self.promise = self.start * start_pull + self.end * end_pull

    @cython.cfunc
    def _invert_hessian(self, ends: cython.int, length: float, width: float) -> cython.void:
        """The price of area adds a term of rank one, which Sherman and Morrison's formula takes."""
        stride = _STRIDE * width / length
        if ends == BOTH_ENDS:
            start_start = end_end = stride * 4 / 3
            start_end = stride * -2 / 3
        else:
            start_start = stride if ends == START else 0.0
            end_end = stride if ends == END else 0.0
            start_end = 0.0
        start, end = start_start + start_end, start_end + end_end
        stiffness = 0.5 * self._areas.curvature * length * length
        stiffness /= 1 + stiffness * (start + end)
        self._start_start = start_start - stiffness * start * start
        self._start_end = start_end - stiffness * start * end
        self._end_end = end_end - stiffness * end * end

    @cython.cfunc
    def _keep_in_tube(self, link: cython.int, length: float) -> cython.void:
        """Corrects the offsets, as cheaply as can be, for each disc that they would miss."""
        move, chain = self._move, self._move.chain
        x, y = chain.x[link], chain.y[link]
        ray_x, ray_y = (chain.x[link + 1] - x) / length, (chain.y[link + 1] - y) / length
        radius, per_length = _EDGE * move.radius, 1 / length
        first = vertex_at_or_before(chain.position[link]) + 1
        if not move.frames.is_flat:
            radius *= move.frames.width(first - 1, ray_x, ray_y)
        for vertex in range(first, vertex_at_or_after(chain.position[link + 1])):
            poll()
            dx, dy = move.x[vertex] - x, move.y[vertex] - y
            t = roughly_clamped((dx * ray_x + dy * ray_y) * per_length, 0.01, 0.99)
            across = dy * ray_x - dx * ray_y - self.start - t * (self.end - self.start)
            if fabs(across) > radius:
                start = self._start_start * (1 - t) + self._start_end * t
                end = self._start_end * (1 - t) + self._end_end * t
                force = (across - copysign(radius, across)) / (start * (1 - t) + end * t)
                self.start += force * start
                self.end += force * end
