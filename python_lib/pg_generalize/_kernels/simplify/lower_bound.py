"""Counts turns that no path within the tolerance can avoid.

Take three points of the input in order. If the middle one is more than twice the tolerance from
the segment between the others, no single link is near all three in order, so the path turns
strictly between the outer two. Triples that do not overlap force different turns.
"""

from __future__ import annotations

from typing import Final

import cython

from pg_generalize._kernels.geometry.arrays import new_floats
from pg_generalize._kernels.geometry.c_types import Floats
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.wedge import RayWedge
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.frames import FLAT, Frames

_HALVINGS: Final = 10
_KEPT_CUTS: Final = 16


@cython.final
@cython.no_gc
@cython.cclass
class ForcedTurns:
    """With a metric the count is an estimate: each triple is measured in the frame of its start."""

    cuts: Floats  # After `count`, the positions where the first `cut_count` triples end.
    cut_count: cython.int
    _borders: Borders
    _rounding: float
    _wedge: RayWedge
    _frame: Frames

    def __init__(self, borders: Borders) -> None:
        self._borders, self._rounding = borders, borders.rounding()
        self.cuts = new_floats(_KEPT_CUTS)
        self._wedge = RayWedge()
        self._frame = FLAT

    @cython.cfunc
    def count(
        self, first: cython.int, last: cython.int, tolerance: float, wanted: cython.int
    ) -> cython.int:
        """From one vertex to another, either way. It stops once `wanted` is out of reach."""
        xs, ys, wedge = self._borders.points.x, self._borders.points.y, self._wedge
        reach = 2 * tolerance * (1 + 1e-8) + 2 * self._rounding
        frame, step = self._first_frame(first, tolerance), 1 if first < last else -1
        turns = self.cut_count = 0
        x, y = xs[first], ys[first]  # Where the current triple starts.
        far_x = far_y = 0.0
        wedge.is_full = True
        vertex = first
        while vertex != last and turns + step * (last - vertex) >= wanted:
            poll()
            vertex += step
            dx, dy = frame.local(0, xs[vertex] - x, ys[vertex] - y)
            if _strays(wedge, far_x, far_y, dx, dy, reach):
                # The sooner this triple ends, the more room there is for the next.
                back_x, back_y = xs[vertex - step] - xs[vertex], ys[vertex - step] - ys[vertex]
                local_x, local_y = frame.local(0, back_x, back_y)
                back = 0.0
                stride = 1.0
                for _ in range(_HALVINGS):
                    stride *= 0.5
                    t = back + stride
                    if _strays(wedge, far_x, far_y, dx + t * local_x, dy + t * local_y, reach):
                        back = t
                if turns < _KEPT_CUTS:
                    self.cuts[turns], self.cut_count = vertex - step * back, turns + 1
                turns += 1
                x, y = xs[vertex] + back * back_x, ys[vertex] + back * back_y
                _move_frame(frame, self._borders, vertex)
                dx, dy = frame.local(0, xs[vertex] - x, ys[vertex] - y)
                far_x = far_y = 0.0
                wedge.is_full = True
            wedge.narrow(dx, dy, reach, vertex)
            if dx * dx + dy * dy > far_x * far_x + far_y * far_y:
                far_x, far_y = dx, dy
        return turns

    @cython.cfunc
    def _first_frame(self, vertex: cython.int, tolerance: float) -> Frames:
        metric = self._borders.metric
        if metric is None or tolerance <= 0:
            return FLAT
        if self._frame.is_flat:
            self._frame = Frames(1)
        metric.start_frames(min(tolerance, metric.max_radius))
        _move_frame(self._frame, self._borders, vertex)
        return self._frame


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _move_frame(frame: Frames, borders: Borders, vertex: cython.int) -> cython.int:
    if borders.metric is not None and not frame.is_flat:
        xx, xy, yy = borders.metric.frame(borders.points, vertex, vertex, vertex)
        frame.set(0, xx, xy, yy)
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def _strays(
    wedge: RayWedge, far_x: float, far_y: float, x: float, y: float, reach: float
) -> cython.bint:
    """Whether the segment to (x, y) misses a disc of the wedge, or stops short of the farthest."""
    return not wedge.contains(x, y) or squared_gap(far_x, far_y, x, y) > reach * reach
