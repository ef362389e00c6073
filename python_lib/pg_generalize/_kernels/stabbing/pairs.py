"""What two objects have in common: a gap, where their boundaries cross, and their tube."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY, sqrt

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.plane import inverse_lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector, vector
from pg_generalize._kernels.geometry.vectors import cross, dot, left, length, scaled, unit
from pg_generalize._kernels.stabbing.constants import ENTRY, EXIT
from pg_generalize._kernels.stabbing.objects import Objects
from pg_generalize._kernels.stabbing.plane import NOISE, SLIVER, on_line

# Enough halvings to use up a float.
_STEPS: Final = 64


@cython.cfunc
def are_apart(objects: Objects, a: cython.int, b: cython.int) -> cython.bint:
    if objects.sizes[a] == 0 and objects.sizes[b] == 0:
        return length(objects.place(b) - objects.place(a)) > objects.radii[a] + objects.radii[b]
    return length(separating_direction(objects, a, b)) > 0


@cython.cfunc
def separating_direction(objects: Objects, a: cython.int, b: cython.int) -> Vector:
    """Bisects the directions in which `b` could lie wholly beyond `a`. Zero if there is none."""
    direction = vector(1, 0)
    first = last = direction
    for step in range(_STEPS):
        gap = objects.support(b, -direction) - objects.support(a, direction)
        if dot(direction, gap) > NOISE:
            return direction
        if length(gap) <= NOISE:
            break
        if step == 0 or cross(direction, gap) > 0:
            first = -left(unit(gap))
        if step == 0 or cross(direction, gap) <= 0:
            last = left(unit(gap))
        if cross(first, last) < 0:
            break
        direction = unit(first + last + left(first - last))
    return vector(0, 0)


@cython.cfunc
def find_boundary_crossings(
    objects: Objects, a: cython.int, b: cython.int, found: Points
) -> cython.void:
    """For translates. A stretch of boundary that they share counts by its two ends."""
    found.count = 0
    shift = objects.place(b) - objects.place(a)
    distance = length(shift)
    if distance <= NOISE:
        return
    direction = unit(shift)
    if objects.sizes[a] == 0:
        radius = objects.radii[a]
        if distance < 2 * radius:
            middle = objects.place(a) + scaled(shift, 0.5)
            aside = scaled(left(direction), sqrt((radius - distance / 2) * (radius + distance / 2)))
            _add(found, middle + aside)
            _add(found, middle - aside)
        return
    # The boundaries cross where a chord along the shift is as long as the shift.
    low = cross(direction, objects.support(a, -left(direction)))
    high = cross(direction, objects.support(a, left(direction)))
    inner = _long_chord(objects, a, direction, low, high, distance)
    if _chord(objects, a, direction, inner) > distance:
        _add_chord_ends(objects, a, shift, inner, low, found)
        _add_chord_ends(objects, a, shift, inner, high, found)


@cython.cfunc
def _add(points: Points, point: Vector) -> cython.void:
    points.add(point.real, point.imag)


@cython.cfunc
def _chord(objects: Objects, item: cython.int, direction: Vector, offset: float) -> float:
    leaving = objects.crossing(item, EXIT, direction, offset)
    return leaving - objects.crossing(item, ENTRY, direction, offset)


@cython.cfunc
def _long_chord(
    objects: Objects, item: cython.int, direction: Vector, low: float, high: float, wanted: float
) -> float:
    """The offset of a chord longer than `wanted`, or else of the longest."""
    for _ in range(_STEPS):
        lower, upper = low + 0.45 * (high - low), high - 0.45 * (high - low)
        at_lower = _chord(objects, item, direction, lower)
        if at_lower > wanted:
            return lower
        if at_lower < _chord(objects, item, direction, upper):
            low = lower
        else:
            high = upper
    return low


@cython.cfunc
def _add_chord_ends(
    objects: Objects, item: cython.int, shift: Vector, inner: float, outer: float, found: Points
) -> cython.void:
    direction = unit(shift)
    distance = length(shift)
    # Rounding hides an edge along the shift from the outermost chord itself.
    edge: float = outer + (SLIVER if inner > outer else -SLIVER)
    if _chord(objects, item, direction, edge) > distance:
        entry = objects.crossing(item, ENTRY, direction, edge)
        _add(found, on_line(direction, outer, entry) + shift)
        _add(found, on_line(direction, outer, objects.crossing(item, EXIT, direction, edge)))
        return
    for _ in range(_STEPS):
        middle = (inner + outer) / 2
        if middle in (inner, outer):
            break
        if _chord(objects, item, direction, middle) > distance:
            inner = middle
        else:
            outer = middle
    # The edge that is more nearly across the shift says better where along it the point is.
    entry_drift = _drift(objects, item, ENTRY, direction, inner)
    if entry_drift < _drift(objects, item, EXIT, direction, inner):
        entry = objects.crossing(item, ENTRY, direction, inner)
        _add(found, on_line(direction, inner, entry) + shift)
    else:
        _add(found, on_line(direction, inner, objects.crossing(item, EXIT, direction, inner)))


@cython.cfunc
def _drift(
    objects: Objects, item: cython.int, side: cython.int, direction: Vector, offset: float
) -> float:
    before = objects.crossing(item, side, direction, offset - SLIVER)
    return abs(objects.crossing(item, side, direction, offset + SLIVER) - before)


@cython.cfunc
def tube_exit(
    objects: Objects, first: cython.int, last: cython.int, direction: Vector, offset: float
) -> float:
    """The position at which a line that meets `first` leaves the convex hull of all to `last`."""
    position: float = -INFINITY
    # A chord of the hull across the line, pushed outward until it lies on the boundary.
    left_item = _farther(objects, first, last, left(direction))
    right_item = _farther(objects, first, last, -left(direction))
    on_left = objects.support(left_item, left(direction))
    on_right = objects.support(right_item, -left(direction))
    for _ in range(_STEPS * min(1 + last - first, _STEPS)):
        t = inverse_lerp(cross(direction, on_right), cross(direction, on_left), offset)
        position = max(position, dot(direction, on_right + scaled(on_left - on_right, t)))
        if length(on_left - on_right) <= NOISE:
            break
        outward = left(unit(on_right - on_left))
        # Its own two objects push it as far as they can before all the others are asked.
        item = _farther(objects, left_item, right_item, outward)
        point = objects.support(item, outward)
        if dot(outward, point - on_left) <= NOISE:
            for other in range(first, last + 1):
                poll()
                if dot(outward, objects.support(other, outward) - point) > 0:
                    item, point = other, objects.support(other, outward)
            if dot(outward, point - on_left) <= NOISE:
                break
        if cross(direction, point) > offset:
            left_item, on_left = item, point
        else:
            right_item, on_right = item, point
    return position


@cython.cfunc
def _farther(objects: Objects, a: cython.int, b: cython.int, direction: Vector) -> cython.int:
    if a == b or dot(direction, objects.support(a, direction) - objects.support(b, direction)) > 0:
        return a
    return b
