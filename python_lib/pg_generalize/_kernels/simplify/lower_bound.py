"""Counts turns that no path within the tolerance can avoid.

Take three points of the input in order. If the middle one is more than twice the tolerance from
the segment between the others, no single link is near all three in order, so the path turns
strictly between the outer two. Triples that do not overlap force different turns.
"""

from typing import Final

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import squared_gap
from pg_generalize._kernels.geometry.wedge import RayWedge
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.metric import FLAT, Frames

_HALVINGS: Final = 10


@cython.cfunc
@cython.exceptval(-1)
def forced_turns(
    borders: Borders, first: cython.int, last: cython.int, tolerance: float, wanted: cython.int
) -> cython.int:
    """For the polyline on the borders' points from `first` to `last`.

    It stops counting once it cannot get to `wanted`.
    With a metric it is an estimate, since each triple is measured in the frame of its start.
    """
    xs, ys = borders.points.x, borders.points.y
    reach = 2 * tolerance * (1 + 1e-8) + 2 * borders.rounding()
    wedge = RayWedge()
    turns = 0
    x, y = xs[first], ys[first]  # Where the current triple starts.
    far_x = far_y = 0.0
    frame: Frames = FLAT
    if borders.metric is not None and tolerance > 0:
        frame = Frames(1)
        borders.metric.start_frames(min(tolerance, borders.metric.max_radius))
    _move_frame(frame, borders, first)
    for vertex in range(first + 1, last + 1):
        poll()
        if turns + last - vertex + 1 < wanted:
            break
        dx, dy = frame.local(0, xs[vertex] - x, ys[vertex] - y)
        if _strays(wedge, far_x, far_y, dx, dy, reach):
            # The sooner this triple ends, the more room there is for the next.
            back_x, back_y = xs[vertex - 1] - xs[vertex], ys[vertex - 1] - ys[vertex]
            local_x, local_y = frame.local(0, back_x, back_y)
            back = 0.0
            step = 1.0
            for _ in range(_HALVINGS):
                step *= 0.5
                t = back + step
                if _strays(wedge, far_x, far_y, dx + t * local_x, dy + t * local_y, reach):
                    back = t
            turns += 1
            x, y = xs[vertex] + back * back_x, ys[vertex] + back * back_y
            _move_frame(frame, borders, vertex)
            dx, dy = frame.local(0, xs[vertex] - x, ys[vertex] - y)
            far_x = far_y = 0.0
            wedge.is_full = True
        wedge.narrow(dx, dy, reach, vertex)
        if dx * dx + dy * dy > far_x * far_x + far_y * far_y:
            far_x, far_y = dx, dy
    return turns


@cython.cfunc
@cython.inline
@cython.exceptval(-1, check=False)
def _move_frame(frame: Frames, borders: Borders, vertex: cython.int) -> cython.int:
    if borders.metric is not None and not frame.is_flat:
        xx, xy, yy = borders.metric.frame(borders.points, vertex, vertex, vertex)
        frame.set(0, xx, xy, yy)
    return 0


@cython.cfunc
@cython.exceptval(check=False)
def _strays(
    wedge: RayWedge, far_x: float, far_y: float, x: float, y: float, reach: float
) -> cython.bint:
    """Whether the segment to (x, y) misses a disc of the wedge, or stops short of the farthest."""
    return not wedge.contains(x, y) or squared_gap(far_x, far_y, x, y) > reach * reach
