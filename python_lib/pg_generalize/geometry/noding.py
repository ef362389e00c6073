"""Splits segments where they cross. The outcome does not depend on their order."""

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.geometry.c_types import Ints
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.points import Points
from cython.cimports.pg_generalize.geometry.segment_index import SegmentIndex

from pg_generalize._errors import LimitError
from pg_generalize.geometry import rational

_MAX_CROSSINGS = cython.declare(cython.int, 500_000)


@cython.cfunc
def split_at_crossings(linework: Linework, snap_ulps: cython.int, argument: str) -> cython.void:
    """One round: the new vertices are rounded, so the bent segments may cross others anew.

    A crossing within `snap_ulps` of a segment's end goes to that end, which ends such cascades.
    """
    points = linework.points
    index = SegmentIndex(linework)
    count = linework.starts.size
    crossers = IntList()
    crosser_starts = IntList(count + 1)
    nearby = IntList()
    # All crossings are counted before any is computed, to refuse too many at once.
    for segment in range(count):
        crosser_starts.push(crossers.size)
        a = linework.starts.items[segment]
        b = linework.ends.items[segment]
        index.find(
            min(points.x[a], points.x[b]),
            min(points.y[a], points.y[b]),
            max(points.x[a], points.x[b]),
            max(points.y[a], points.y[b]),
            nearby,
        )
        for rank in range(nearby.size):
            c = linework.starts.items[nearby.items[rank]]
            d = linework.ends.items[nearby.items[rank]]
            if _straddles(points, a, b, c, d) and _straddles(points, c, d, a, b):
                crossers.push(c)
                crossers.push(d)
        if crossers.size > 4 * _MAX_CROSSINGS:
            raise LimitError(
                f"the parts of {argument} cross each other more than {_MAX_CROSSINGS} times",
                "Merge them first with ST_UnaryUnion.",
            )
    crosser_starts.push(crossers.size)

    for segment in range(count):
        first = crosser_starts.items[segment]
        end = crosser_starts.items[segment + 1]
        if first < end:
            _split_segment(linework, segment, crossers.items[first:end], snap_ulps)


@cython.cfunc
@cython.exceptval(-1)
def _straddles(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.bint:
    return points.turn(a, b, c) * points.turn(a, b, d) < 0


@cython.cfunc
def _split_segment(
    linework: Linework, segment: cython.int, crosser_ends: Ints, snap_ulps: cython.int
) -> cython.void:
    points = linework.points
    start = linework.starts.items[segment]
    end = linework.ends.items[segment]
    # Order along the segment's main axis, from its lesser end, so that a twin bends the same way.
    low, high = (start, end) if points.precedes(start, end) else (end, start)
    rise = points.y[high] - points.y[low]
    is_steep = abs(rise) > points.x[high] - points.x[low]
    y_sign = 1.0 if rise >= 0 else -1.0
    stops = set()
    for pair in range(len(crosser_ends) // 2):
        poll()
        x, y = _snapped_crossing(
            points, [start, end, crosser_ends[2 * pair], crosser_ends[2 * pair + 1]], snap_ulps
        )
        stops.add((y_sign * y, x, x, y) if is_steep else (x, y_sign * y, x, y))

    previous = start
    for _, _, x, y in sorted(stops, reverse=low != start):
        if (x, y) not in ((points.x[start], points.y[start]), (points.x[end], points.y[end])):
            stop = points.add_on_segment(x, y, start, end)
            linework.add_segment(previous, stop)
            previous = stop
    linework.starts.items[segment] = previous


@cython.cfunc
def _snapped_crossing(
    points: Points, ends: list[int], snap_ulps: cython.int
) -> tuple[float, float]:
    xs = [points.x[cython.cast(cython.int, end)] for end in ends]
    ys = [points.y[cython.cast(cython.int, end)] for end in ends]
    x, y = rational.line_crossing(xs, ys)
    gap, end_x, end_y = min(
        [(max(abs(xs[end] - x), abs(ys[end] - y)), xs[end], ys[end]) for end in range(4)]
    )
    if gap <= snap_ulps * DBL_EPSILON * max(abs(x), abs(y)):
        return end_x, end_y
    return x, y
