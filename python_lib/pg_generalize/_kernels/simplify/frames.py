"""Lengths and rays where a disc is an ellipse. `metric` says which one."""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import sqrt

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.plane import nearest_t, squared_gap
from pg_generalize._kernels.geometry.wedge import RayWedge

MISSED: Final = -1.0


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
