"""Cuts the boundary of a wedge into windows that do not cross that of the next object.

A turn inside the next object is of use only to a path that has yet to exit it. A path that visits
by points has visited it, and is in a later wedge. That has its own rays, but the object's
boundary still bounds it, so the stretch is handed on.
"""

from __future__ import annotations

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, length, scaled, unit
from pg_generalize._kernels.stabbing.beam import Beam
from pg_generalize._kernels.stabbing.constants import (
    ARRIVAL,
    BOUNCE,
    BY_EXIT,
    BY_POINTS,
    ENTRY,
    EXIT,
)
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.pairs import tube_exit
from pg_generalize._kernels.stabbing.plane import NOISE, direction_of, heading, on_line
from pg_generalize._kernels.stabbing.subsequence import Subsequence
from pg_generalize._kernels.stabbing.window import TurnWindow

# How far from the objects a path may turn, in extents.
_FAR: Final = 1000.0
# Windows keep this far from the next boundary, so that rounding cannot put them across it.
_CLEARANCE: Final = 1e-11


@cython.final
@cython.cclass
class WindowMaker:
    chosen: Subsequence
    objects: Objects
    beam: Beam
    last_item: cython.int  # The first that is out of reach. Nothing is handed on past it.
    work: cython.longlong
    in_tubes: cython.bint
    windows: list[TurnWindow]

    def __init__(self, chosen: Subsequence, beam: Beam, in_tubes: cython.bint) -> None:
        self.chosen = chosen
        self.objects = beam.objects
        self.beam = beam
        self.in_tubes = in_tubes
        self.windows = []
        self.last_item = 0
        self.work = 0

    @cython.cfunc
    def add_ray(self, ray: TurnWindow, item: cython.int) -> cython.void:
        direction, offset = ray.parent_direction, ray.parent_offset
        far: float = _FAR
        if self.in_tubes:
            sources = self.chosen.sources
            far = tube_exit(
                self.chosen.whole, sources.items[item], sources.items[item + 1], direction, offset
            )
        far = min(far, dot(direction, ray.start) + ray.extent)
        if far > dot(direction, ray.start):
            self._add_segment(ray, item + 1, ray.start, on_line(direction, offset, far))

    @cython.cfunc
    def add_boundary(
        self, kind: cython.int, item: cython.int, low: float, high: float
    ) -> cython.void:
        """Between two params. The next link crosses back over the boundary."""
        objects = self.objects
        owner = item if kind == ARRIVAL else item + 1
        model = TurnWindow(kind, item + 1)
        model.wedge = item
        model.side = -self.beam.side() if kind == ARRIVAL else self.beam.side()
        for piece in range(cython.cast(cython.int, low), cython.cast(cython.int, high) + 1):
            start: float = max(low, piece)
            end: float = min(high, piece + 1)
            if end <= start:
                continue
            if objects.sizes[owner] == 0:
                self._add_arc(model, owner, start, end)
            else:
                model.start_normal = scaled(left(objects.edge(owner, piece)), -model.side)
                self._add_segment(
                    model,
                    item + 1,
                    objects.boundary_point(owner, start),
                    objects.boundary_point(owner, end),
                )

    @cython.cfunc
    def _add_segment(
        self, model: TurnWindow, item: cython.int, a: Vector, b: Vector
    ) -> cython.void:
        objects = self.objects
        direction = left(model.start_normal)
        offset = cross(direction, a)
        low: float = min(dot(direction, a), dot(direction, b))
        high: float = max(dot(direction, a), dot(direction, b))
        while model.kind != BOUNCE and low < high:
            self._count_work()
            entry: float = INFINITY
            leaving: float = -INFINITY
            for shift in range(-1, 2):
                beside = offset + shift * _CLEARANCE
                if objects.meets(item, direction, beside):
                    entry = min(
                        entry, objects.crossing(item, ENTRY, direction, beside) - _CLEARANCE
                    )
                    leaving = max(
                        leaving, objects.crossing(item, EXIT, direction, beside) + _CLEARANCE
                    )
            if entry > leaving:
                break
            self._add_part(model, item, offset, low, min(high, entry))
            self._add_part(model, item, offset, max(low, leaving), high)
            if self.beam.order == BY_EXIT and objects.meets(item, direction, offset):
                low = max(low, objects.crossing(item, ENTRY, direction, offset))
                high = min(high, objects.crossing(item, EXIT, direction, offset))
                break
            if not self._hands_on(model, item):
                return
            item, low, high = item + 1, max(low, entry), min(high, leaving)
        self._add_part(model, item, offset, low, high)

    @cython.cfunc
    def _count_work(self) -> cython.void:
        poll()
        self.work += 1

    @cython.cfunc
    def _hands_on(self, model: TurnWindow, item: cython.int) -> cython.bint:
        return model.kind == ARRIVAL and self.beam.order == BY_POINTS and item < self.last_item

    @cython.cfunc
    def _add_part(
        self, model: TurnWindow, item: cython.int, offset: float, low: float, high: float
    ) -> cython.void:
        if high - low > NOISE:
            normal = model.start_normal
            start, end = on_line(left(normal), offset, low), on_line(left(normal), offset, high)
            self._add_like(model, item).set_segment(start, end, normal)

    @cython.cfunc
    def _add_like(self, model: TurnWindow, item: cython.int) -> TurnWindow:
        window = TurnWindow(model.kind, item)
        window.wedge, window.parent = model.wedge, model.parent
        window.parent_direction = model.parent_direction
        window.parent_offset = model.parent_offset
        self.windows.append(window)
        return window

    @cython.cfunc
    def _add_arc(self, model: TurnWindow, disc: cython.int, low: float, high: float) -> cython.void:
        if model.kind == BOUNCE or not self.objects.overlap:
            self._add_like(model, model.item).set_arc(self.objects, disc, model.side, low, high)
            return
        stretches = [(model.item, low, high)]
        while stretches:
            self._count_work()
            item: cython.int
            item, low, high = stretches.pop()
            toward = self.objects.place(item) - self.objects.place(disc)
            # The arc that is in the next disc, or nearly so, has this cosine to it.
            radius, distance = self.objects.radii[disc], max(length(toward), NOISE)
            cosine = distance / (2 * radius) - _CLEARANCE * (1 / distance + 0.5 / radius)
            while low < high:
                end = _next_cut(toward, cosine, low, high)
                if dot(direction_of((low + end) / 2), toward) < cosine * distance:
                    self._add_like(model, item).set_arc(self.objects, disc, model.side, low, end)
                elif self._hands_on(model, item):
                    stretches.append((item + 1, low, end))
                elif self.beam.order == BY_EXIT:
                    self._add_inner_arc(model, toward, low, end)
                low = end

    @cython.cfunc
    def _add_inner_arc(
        self, model: TurnWindow, toward: Vector, low: float, high: float
    ) -> cython.void:
        disc = model.wedge
        cosine = length(toward) / (2 * self.objects.radii[disc])
        while low < high:
            end = _next_cut(toward, cosine, low, high)
            if dot(direction_of((low + end) / 2), unit(toward)) > cosine:
                self._add_like(model, model.item).set_arc(self.objects, disc, model.side, low, end)
            low = end


@cython.cfunc
def _next_cut(toward: Vector, cosine: float, low: float, high: float) -> float:
    """The first param after `low` whose direction has this cosine to `toward`, or `high`."""
    if abs(cosine) < 1:
        sine = sqrt((1 - cosine) * (1 + cosine))
        for sign in range(-1, 2, 2):
            param = heading(toward * vector(cosine, sign * sine))
            if low < param < high:
                high = param
    return high
