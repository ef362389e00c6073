"""Unions of ranges."""

from __future__ import annotations

import cython

from pg_generalize._kernels.stabbing.constants import FREE
from pg_generalize._kernels.stabbing.plane import TIE
from pg_generalize._kernels.stabbing.window import TurnWindow

_NO_RAY = cython.declare(TurnWindow, TurnWindow(FREE, -1))


@cython.final
@cython.cclass
class WedgeSpan:
    """A range of headings or params."""

    low: float
    high: float
    low_ray: TurnWindow  # With `high_ray`, the rays at the ends of a range of headings.
    high_ray: TurnWindow

    def __init__(self, low: float, high: float) -> None:
        self.low = low
        self.high = high
        self.low_ray = self.high_ray = _NO_RAY


@cython.cfunc
def merge_span(spans: list[WedgeSpan], low: float, high: float) -> WedgeSpan:
    """Returns the span that then holds the range. An end that moved keeps its former ray."""
    merged: WedgeSpan | None = None
    for index in range(len(spans) - 1, -1, -1):
        span: WedgeSpan = spans[index]
        if span.high < low - TIE or span.low > high + TIE:
            continue
        if merged is None:
            merged = span
            continue
        if span.low < merged.low:
            merged.low, merged.low_ray = span.low, span.low_ray
        if span.high > merged.high:
            merged.high, merged.high_ray = span.high, span.high_ray
        del spans[index]
    if merged is None:
        merged = WedgeSpan(low, high)
        spans.append(merged)
    merged.low, merged.high = min(merged.low, low), max(merged.high, high)
    return merged


@cython.cfunc
def is_covered(spans: list[WedgeSpan], low: float, high: float) -> cython.bint:
    span: WedgeSpan
    for span in spans:
        if span.low <= low and high <= span.high:
            return True
    return False
