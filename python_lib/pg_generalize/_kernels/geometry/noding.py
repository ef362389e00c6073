"""Splits segments where they cross. The outcome does not depend on their order."""

from typing import Final

import cython
from cython.cimports.libc.float import DBL_EPSILON, LDBL_EPSILON

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry import rational
from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.half_edges import NONE
from pg_generalize._kernels.geometry.index.packed_rtree import PackedRtree
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.linework import Linework
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.sorting import sort_by_key
from pg_generalize._kernels.geometry.triangulation import Triangulation

_Places = set[tuple[float, float]]

_MAX_CROSSINGS: Final = 500_000
_ROUNDS: Final = 3
# Some platforms' wide type is a pair of doubles, which rounds worse than its epsilon says.
_WIDE_EPSILON = cython.declare(cython.double, max(LDBL_EPSILON, 2.0**-63))


@cython.cfunc
def triangulate_split(linework: Linework, argument: str) -> Triangulation:
    """Splits the segments a few times over. Those that nearly coincide may still cross."""
    triangulation = Triangulation(linework)
    for _ in range(_ROUNDS):
        if triangulation.crossing is not None:
            del triangulation
            split_at_crossings(linework, argument)
            triangulation = Triangulation(linework)
    return triangulation


@cython.cfunc
def split_at_crossings(linework: Linework, argument: str) -> cython.void:
    """No vertex moves. The new ones are rounded, so the bent segments may cross others anew."""
    segments = find_crossings(linework, argument).view()
    crossings = Points(len(segments) // 2, 0)
    crossing_of = new_ints(len(segments))
    for pair in range(0, len(segments), 2):
        poll()
        crossing = _add_crossing(crossings, linework, segments[pair], segments[pair + 1])
        crossing_of[pair] = crossing_of[pair + 1] = crossing
    sort_by_key(crossing_of, segments)
    places: _Places = set()
    for index in range(len(segments)):
        poll()
        places.add((crossings.x[crossing_of[index]], crossings.y[crossing_of[index]]))
        if index + 1 == len(segments) or segments[index + 1] != segments[index]:
            route_through(linework, segments[index], places)
            places.clear()


@cython.cfunc
def _add_crossing(
    crossings: Points, linework: Linework, first: cython.int, second: cython.int
) -> cython.int:
    """A vertex that misses an edge only by rounding, as at a T-junction, serves as the crossing."""
    points = linework.points
    a, b = linework.starts.items[first], linework.ends.items[first]
    c, d = linework.starts.items[second], linework.ends.items[second]
    added = _add_if_certain(crossings, points, a, b, c, d)
    if added == NONE:
        exact_x, exact_y = rational.line_crossing(*linework.end_coordinates(first, second))
        added = crossings.add(exact_x, exact_y)
    x, y = crossings.x[added], crossings.y[added]
    nearest = NONE
    least: float = 2 * DBL_EPSILON * max(abs(x), abs(y))
    for index in range(4):
        end: cython.int = (a if index == 0 else b) if index < 2 else (c if index == 2 else d)
        gap: float = max(abs(points.x[end] - x), abs(points.y[end] - y))
        if gap < least or (gap == least and (nearest == NONE or points.precedes(end, nearest))):
            nearest, least = end, gap
    if nearest != NONE:
        crossings.x[added], crossings.y[added] = points.x[nearest], points.y[nearest]
    return added


@cython.cfunc
def _add_if_certain(
    crossings: Points, points: Points, a: cython.int, b: cython.int, c: cython.int, d: cython.int
) -> cython.int:
    """The correctly rounded crossing of ab and cd, or NONE if wide floats cannot tell it."""
    ax: cython.longdouble = points.x[a]
    ay: cython.longdouble = points.y[a]
    cx: cython.longdouble = points.x[c]
    cy: cython.longdouble = points.y[c]
    ux, uy, vx, vy = points.x[b] - ax, points.y[b] - ay, points.x[d] - cx, points.y[d] - cy
    wx, wy = cx - ax, cy - ay
    denominator = ux * vy - uy * vx
    size: cython.longdouble = abs(ux * vy) + abs(uy * vx) + abs(wx * vy) + abs(wy * vx)
    # A bound on the errors of both cross products together. The last term covers underflow.
    error: cython.longdouble = 4 * _WIDE_EPSILON * size + 1e-300
    if abs(denominator) < 4 * error:
        return NONE
    t = (wx * vy - wy * vx) / denominator  # From 0 to 1, as the segments cross.
    t_error: cython.longdouble = 2 * error / abs(denominator)
    x, y = ax + t * ux, ay + t * uy
    x_error: cython.longdouble = t_error * abs(ux) + 2 * _WIDE_EPSILON * abs(x) + 1e-300
    y_error: cython.longdouble = t_error * abs(uy) + 2 * _WIDE_EPSILON * abs(y) + 1e-300
    low_x, low_y = cython.cast(cython.double, x - x_error), cython.cast(cython.double, y - y_error)
    if low_x != cython.cast(cython.double, x + x_error) or low_y != cython.cast(
        cython.double, y + y_error
    ):
        return NONE
    return crossings.add(low_x, low_y)


@cython.cfunc
def find_crossings(linework: Linework, argument: str) -> IntList:
    """The pairs of segments whose interiors cross, one after another."""
    pairs = _crossing_pairs(linework, _MAX_CROSSINGS)
    check_crossing_count(linework, pairs.size // 2, argument)
    return pairs


@cython.cfunc
def crosses_more_than(linework: Linework, count: cython.int) -> cython.bint:
    return _crossing_pairs(linework, count).size > 2 * count


@cython.cfunc
def check_crossing_count(linework: Linework, count: cython.int, argument: str) -> cython.void:
    if count <= _MAX_CROSSINGS:
        return
    if linework.line_numbers.size > 0:
        raise LimitError(
            f"the lines of {argument} have more than {_MAX_CROSSINGS} crossings",
            "Simplify them first with ST_Simplify.",
        )
    raise LimitError(
        f"the parts of {argument} cross each other more than {_MAX_CROSSINGS} times",
        "Merge them first with ST_UnaryUnion.",
    )


@cython.cfunc
def _crossing_pairs(linework: Linework, enough: cython.int) -> IntList:
    """It stops once it has more than `enough`."""
    points = linework.points
    index = PackedRtree(linework)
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
            if other > segment and points.segments_cross(a, b, c, d):
                pairs.push(segment)
                pairs.push(other)
        if pairs.size > 2 * enough:
            break
    return pairs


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
