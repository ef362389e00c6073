"""The boundary of a union of rays: some of the rays, and the stretches where they begin.

Lemma 15 says that the two rays with the outermost headings are enough. They are not. Two fans of
rays can overlap in heading and yet begin apart, as on either side of an object that both exit.
A ray of one then bounds the union until it runs into the other. Such inner rays are kept too.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.vectors import dot, length, scaled
from pg_generalize._kernels.stabbing.constants import RAY
from pg_generalize._kernels.stabbing.plane import TIE, heading
from pg_generalize._kernels.stabbing.spans import WedgeSpan, is_covered, merge_span
from pg_generalize._kernels.stabbing.window import TurnWindow

# A ray that starts less far outside another is the same but for rounding.
_APART: Final = 1e-11


@cython.final
@cython.cclass
class StabbingWedge:
    headings: list[WedgeSpan]  # Those of its rays.
    arrivals: list[WedgeSpan]  # Params on the object's own boundary.
    bounces: list[WedgeSpan]  # Params on the next one's.
    inner_rays: list[TurnWindow]

    def __init__(self) -> None:
        self.headings = []
        self.inner_rays = []
        self.arrivals = []
        self.bounces = []

    @cython.cfunc
    def add_fan(
        self, low: float, high: float, low_ray: TurnWindow, high_ray: TurnWindow
    ) -> cython.bint:
        """Adds all rays between two, whose headings are given. True if that changes anything."""
        low_extent, high_extent = self._exposed(low_ray), self._exposed(high_ray)
        has_grown = self._cover_inner_rays(low, high, low_ray, high_ray)
        if not is_covered(self.headings, low - 2 * TIE, high + 2 * TIE):
            has_grown |= self._widen(low, high, low_ray, high_ray)
        has_grown |= self._add_inner_ray(low_ray, low_extent)
        has_grown |= self._add_inner_ray(high_ray, high_extent)
        return has_grown

    @cython.cfunc
    def _exposed(self, ray: TurnWindow) -> float:
        """How far a ray with one of the wedge's headings goes before it is inside for good."""
        extent: float = 0
        span: WedgeSpan
        for span in self.headings:
            extent = max(extent, _runs_into(ray, span.low_ray), _runs_into(ray, span.high_ray))
        for other in self.inner_rays:
            poll()
            extent = max(extent, _runs_into(ray, other))
        return extent

    @cython.cfunc
    def _cover_inner_rays(
        self, low: float, high: float, low_ray: TurnWindow, high_ray: TurnWindow
    ) -> cython.bint:
        """Ends each where it runs into the fan. True if any got shorter."""
        has_grown: cython.bint = False
        for index in range(len(self.inner_rays) - 1, -1, -1):
            ray: TurnWindow = self.inner_rays[index]
            if low <= heading(ray.parent_direction) <= high:
                extent: float = max(_runs_into(ray, low_ray), _runs_into(ray, high_ray))
                if extent < ray.extent:
                    ray.extent, has_grown = extent, True
                if extent == 0:
                    del self.inner_rays[index]
        return has_grown

    @cython.cfunc
    def _widen(
        self, low: float, high: float, low_ray: TurnWindow, high_ray: TurnWindow
    ) -> cython.bint:
        """Updates the headings and their outer rays. True if any changed."""
        has_grown: cython.bint = not is_covered(self.headings, low, high)
        former: list[TurnWindow] = []
        span: WedgeSpan
        for span in self.headings:
            former.append(span.low_ray)
            former.append(span.high_ray)
        span = merge_span(self.headings, low, high)
        if low <= span.low + TIE and _is_beyond(low_ray, span.low_ray):
            span.low_ray, has_grown = low_ray, True
        if high >= span.high - TIE and _is_beyond(high_ray, span.high_ray):
            span.high_ray, has_grown = high_ray, True
        for ray in former:
            self._add_inner_ray(ray, max(_runs_into(ray, low_ray), _runs_into(ray, high_ray)))
        return has_grown

    @cython.cfunc
    def _add_inner_ray(self, ray: TurnWindow, extent: float) -> cython.bint:
        """False if it is an outer one, or if nothing of it is exposed."""
        if extent == 0:
            return False
        span: WedgeSpan
        for span in self.headings:
            if ray is span.low_ray or ray is span.high_ray:
                return False
        ray.extent = extent
        self.inner_rays.append(ray)
        return True

    @cython.cfunc
    def rays(self) -> list[TurnWindow]:
        """Where headings go on from 4 to 0, a span ends but the wedge does not."""
        span: WedgeSpan
        wraps: cython.int = 0
        for span in self.headings:
            wraps += (span.low == 0) + (span.high == 4)
        rays: list[TurnWindow] = []
        for span in self.headings:
            if span.low > 0 or wraps < 2 or self._exposed(span.low_ray) > 0:
                rays.append(span.low_ray)
            if span.high < 4 or wraps < 2 or self._exposed(span.high_ray) > 0:
                rays.append(span.high_ray)
        return rays + self.inner_rays


@cython.cfunc
def _is_beyond(ray: TurnWindow, rival: TurnWindow) -> cython.bint:
    """For a ray whose heading is the outermost. Of parallel rays, the one farther out counts."""
    return (
        rival.kind != RAY
        or length(rival.parent_direction - ray.parent_direction) > 4 * TIE
        or dot(ray.start_normal, rival.start - ray.start) < 0
    )


@cython.cfunc
def _runs_into(ray: TurnWindow, other: TurnWindow) -> float:
    """How far it goes to cross the other ray from that one's outer side. 0 if it does not."""
    apart = ray.start - other.start
    outside = dot(other.start_normal, apart)
    closing = -dot(other.start_normal, ray.parent_direction)
    if outside <= _APART or closing <= 0:
        return 0
    distance = outside / closing
    along = dot(other.parent_direction, apart + scaled(ray.parent_direction, distance))
    return distance if 0 < along <= other.extent + _APART else 0
