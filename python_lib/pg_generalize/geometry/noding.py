"""Splits segments where they cross. The outcome does not depend on their order."""

import cython
from cython.cimports.libc.float import DBL_EPSILON
from cython.cimports.pg_generalize.geometry.arrays import IntList
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.linework import Linework
from cython.cimports.pg_generalize.geometry.points import Points
from cython.cimports.pg_generalize.geometry.segment_index import SegmentIndex

from pg_generalize._errors import LimitError
from pg_generalize.geometry import rational

_Places = set[tuple[float, float]]

_MAX_CROSSINGS = cython.declare(cython.int, 500_000)


@cython.cfunc
def split_at_crossings(linework: Linework, argument: str) -> cython.void:
    """No vertex moves. The new ones are rounded, so the bent segments may cross others anew."""
    pairs = find_crossings(linework, argument).view()
    places: dict[int, _Places] = {}
    for pair in range(0, len(pairs), 2):
        poll()
        xs, ys = linework.end_coordinates(pairs[pair], pairs[pair + 1])
        place = _end_or_crossing(xs, ys)
        for index in range(pair, pair + 2):
            places.setdefault(pairs[index], set()).add(place)
    for segment in places:
        route_through(linework, segment, places[segment])


@cython.cfunc
def _end_or_crossing(xs: list[float], ys: list[float]) -> tuple[float, float]:
    """A vertex that misses an edge only by rounding, as at a T-junction, serves as the crossing."""
    x, y = rational.line_crossing(xs, ys)
    gap, end_x, end_y = min(
        [(max(abs(xs[end] - x), abs(ys[end] - y)), xs[end], ys[end]) for end in range(4)]
    )
    return (end_x, end_y) if gap <= 2 * DBL_EPSILON * max(abs(x), abs(y)) else (x, y)


@cython.cfunc
def find_crossings(linework: Linework, argument: str) -> IntList:
    """The pairs of segments whose interiors cross, one after another."""
    points = linework.points
    index = SegmentIndex(linework)
    pairs = IntList()
    nearby = IntList()
    for segment in range(linework.starts.size):
        a = linework.starts.items[segment]
        b = linework.ends.items[segment]
        index.find_near(points, a, b, nearby)
        for rank in range(nearby.size):
            other = nearby.items[rank]
            c = linework.starts.items[other]
            d = linework.ends.items[other]
            if (
                other > segment
                and _straddles(points, a, b, c, d)
                and _straddles(points, c, d, a, b)
            ):
                pairs.push(segment)
                pairs.push(other)
        if pairs.size > 2 * _MAX_CROSSINGS:
            raise LimitError(
                f"the parts of {argument} cross each other more than {_MAX_CROSSINGS} times",
                "Merge them first with ST_UnaryUnion.",
            )
    return pairs


@cython.cfunc
@cython.exceptval(-1)
def _straddles(
    points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.bint:
    return points.turn(a, b, c) * points.turn(a, b, d) < 0


@cython.cfunc
def route_through(linework: Linework, segment: cython.int, places: _Places) -> cython.void:
    """Bends a segment through places near it. The new vertices take Z and M from it."""
    points = linework.points
    start = linework.starts.items[segment]
    end = linework.ends.items[segment]
    run = points.x[end] - points.x[start]
    rise = points.y[end] - points.y[start]
    x_sign = 1 if points.precedes(start, end) else -1
    y_sign = x_sign if rise == 0 else (1 if rise > 0 else -1)
    stops = [
        (y * y_sign, x * x_sign, x, y) if abs(rise) > abs(run) else (x * x_sign, y * y_sign, x, y)
        for x, y in places - {(points.x[start], points.y[start]), (points.x[end], points.y[end])}
    ]
    previous = start
    for _, _, x, y in sorted(stops):
        stop = points.add_on_segment(x, y, start, end)
        linework.add_line_segment(previous, stop, linework.line_number(segment))
        previous = stop
    linework.starts.items[segment] = previous
