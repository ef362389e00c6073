"""Where the paths with some number of links can be after each object, and the windows on that.

What they reach after one object is a union of rays: a wedge (Lemma 15). A further link gains
something only where it leaves a wedge, so it may as well start on the boundary. That is made of
the two outermost rays, and of the stretches of rim where the rays begin.
"""

import cython
from cython.cimports.pg_generalize.minlink.stabbing.beam import Beam
from cython.cimports.pg_generalize.minlink.stabbing.plane import (
    TIE,
    dot,
    heading,
    left,
    length,
    on_line,
)
from cython.cimports.pg_generalize.minlink.stabbing.spans import Span, is_covered, merge_span
from cython.cimports.pg_generalize.minlink.stabbing.terms import (
    BOUNCE,
    BY_POINTS,
    HIGH,
    LOW,
    RAY,
    RIM,
)
from cython.cimports.pg_generalize.minlink.stabbing.window import Window
from cython.cimports.pg_generalize.minlink.stabbing.window_maker import WindowMaker


@cython.final
@cython.cclass
class Frontier:
    def __init__(self, beam: Beam) -> None:
        self.beam = beam
        # Disjoint spans for each object and kind of window.
        self.spans: dict[int, list[Span]] = {}
        self.has_grown = False  # Set when a beam adds anything.

    @cython.cfunc
    def record(self, item: cython.int, parent: cython.int) -> cython.void:
        """Adds the beam, which has just visited `item` and comes from the window `parent`."""
        beam = self.beam
        lines = beam.lines
        cell = 0
        while cell < lines.count:
            last = lines.run_end(cell)
            self._record_rays(item, cell, last, parent)
            cell = last + 1
        if beam.find_arrivals():
            self._record_rim(self._spans(item, RIM))
        if beam.order != BY_POINTS and beam.find_bounces():
            self._record_rim(self._spans(item, BOUNCE))

    @cython.cfunc
    def _spans(self, item: cython.int, kind: cython.int) -> list[Span]:
        spans = self.spans.get(4 * item + kind)
        if spans is None:
            spans = self.spans[4 * item + kind] = []
        return spans

    @cython.cfunc
    def _record_rays(
        self, item: cython.int, first: cython.int, last: cython.int, parent: cython.int
    ) -> cython.void:
        lines = self.beam.lines
        spans = self._spans(item, RAY)
        low = heading(lines.first(first))
        for cell in range(first, last + 1):
            high = heading(lines.last(cell))
            if high < heading(lines.first(cell)) - 1:
                self._add_rays(spans, low, 4, first, cell, parent)
                low, first = 0.0, cell
        self._add_rays(spans, low, heading(lines.last(last)), first, last, parent)

    @cython.cfunc
    def _add_rays(
        self,
        spans: list[Span],
        low: float,
        high: float,
        first: cython.int,
        last: cython.int,
        parent: cython.int,
    ) -> cython.void:
        lines = self.beam.lines
        while first <= last and not lines.is_wide(first):
            first += 1
        while first <= last and not lines.is_wide(last):
            last -= 1
        if first > last:
            return
        span = merge_span(spans, low, high)
        if low <= span.low + TIE:
            span.low_ray = self._outer_ray(span.low_ray, first, LOW, parent)
        if high >= span.high - TIE:
            span.high_ray = self._outer_ray(span.high_ray, last, HIGH, parent)

    @cython.cfunc
    def _outer_ray(
        self, rival: Window | None, cell: cython.int, bound: cython.int, parent: cython.int
    ) -> Window:
        """Of parallel rays, the one farther out counts."""
        lines = self.beam.lines
        lines.pick_corner(cell, bound, bound)
        way = lines.way
        normal = left(way) if bound == HIGH else -left(way)
        start = on_line(way, lines.offset, self.beam.position(way, lines.offset))
        if (
            rival is not None
            and length(rival.parent_way - way) <= 4 * TIE
            and dot(normal, rival.start - start) >= 0
        ):
            return rival
        self.has_grown = True
        ray = Window(RAY, -1)
        ray.set_segment(start, start, normal)
        ray.parent, ray.parent_way, ray.parent_offset = parent, way, lines.offset
        return ray

    @cython.cfunc
    def _record_rim(self, spans: list[Span]) -> cython.void:
        crossed = self.beam.crossed
        for index in range(crossed.items.size):
            if not is_covered(spans, crossed.low(index), crossed.high(index)):
                self.has_grown = True
                merge_span(spans, crossed.low(index), crossed.high(index))

    @cython.cfunc
    def add_windows(self, item: cython.int, maker: WindowMaker) -> cython.void:
        """Those on the wedge of `item`."""
        span: Span
        spans = self.spans.pop(4 * item + RAY, [])
        wraps: cython.int = 0
        for span in spans:
            wraps += (span.low == 0) + (span.high == 4)
        for span in spans:
            if span.low_ray is not None and (span.low > 0 or wraps < 2):
                maker.add_ray(span.low_ray, item)
            if span.high_ray is not None and (span.high < 4 or wraps < 2):
                maker.add_ray(span.high_ray, item)
        for kind in range(RIM, BOUNCE + 1):
            for span in self.spans.pop(4 * item + kind, []):
                maker.add_rim(kind, item, span.low, span.high)
