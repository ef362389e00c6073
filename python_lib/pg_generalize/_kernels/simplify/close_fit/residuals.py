"""The area between each link and its stretch, and how it changes with the link's offsets."""

from __future__ import annotations

import cython
from cython.cimports.libc.math import copysign, fabs

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import norm
from pg_generalize._kernels.simplify.chain import (
    Chain,
    roughly_clamped,
    vertex_at_or_after,
    vertex_at_or_before,
)
from pg_generalize._kernels.simplify.tube import Tube


@cython.final
@cython.cclass
class Residuals:
    """A pull is the area that a residual loses for each unit of an end's offset."""

    area: Floats
    start_pull: Floats
    end_pull: Floats
    _tube: Tube

    def __init__(self, tube: Tube, slots: cython.int) -> None:
        self._tube = tube
        self.area = new_floats(slots)
        self.start_pull = new_floats(slots)
        self.end_pull = new_floats(slots)

    @cython.cfunc
    def measure(self, chain: Chain, link: cython.int, slot: cython.int) -> float:
        """Walks from the link's start along its stretch to its end, and returns the area.

        Each time that the walk meets the link's line, it has gone round one piece of the residual.
        """
        tube = self._tube
        x, y = chain.x[link], chain.y[link]
        ray_x, ray_y = chain.x[link + 1] - x, chain.y[link + 1] - y
        length = norm(ray_x, ray_y)
        ray_x, ray_y = ray_x / length, ray_y / length
        leaves, arrives = chain.position[link], chain.position[link + 1]
        dx, dy = tube.x_from(x, leaves), tube.y_from(y, leaves)
        along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
        piece = along * across
        area = met = pull = moment = 0.0
        last = vertex_at_or_after(arrives)
        for index in range(min(vertex_at_or_before(leaves) + 1, last), last + 2):
            poll()
            was_along, was_across = along, across
            if index < last:
                dx, dy = tube.x[index] - x, tube.y[index] - y
            elif index == last:
                dx, dy = tube.x_from(x, arrives), tube.y_from(y, arrives)
            along, across = dx * ray_x + dy * ray_y, dy * ray_x - dx * ray_y
            if index > last:
                along, across = length, 0.0
            if was_across * across > 0 or was_across == across:
                piece += (was_across + across) * (along - was_along)
                continue
            meets = was_along + (along - was_along) * was_across / (was_across - across)
            area += fabs(piece + was_across * (meets - was_along))
            piece = across * (along - meets)
            meets = roughly_clamped(meets, 0, length)
            run = copysign(1.0, was_across) * (meets - met) if was_across != 0 else 0.0
            pull += run
            moment += run * (met + meets)
            met = meets
        self.area[slot] = 0.5 * area
        self.end_pull[slot] = 0.5 * moment / length
        self.start_pull[slot] = pull - self.end_pull[slot]
        return 0.5 * area

    @cython.cfunc
    @cython.inline
    def copy(self, source: cython.int, slot: cython.int) -> cython.void:
        self.area[slot] = self.area[source]
        self.start_pull[slot] = self.start_pull[source]
        self.end_pull[slot] = self.end_pull[source]
