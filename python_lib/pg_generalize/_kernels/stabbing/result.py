"""Writes a route as a line in the input's coordinates, with its SRID, Z and M."""

from typing import Final

import cython
from cython.cimports.libc.math import INFINITY

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, POINT, Geometry
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.vector import Vector
from pg_generalize._kernels.geometry.vectors import length, nearest_t_on, scaled
from pg_generalize._kernels.stabbing.constants import BETWEEN, BY_POINTS, ENTRY
from pg_generalize._kernels.stabbing.route import Route
from pg_generalize._kernels.stabbing.scene import Scene

# A vertex this near to an input point or outline is moved onto it.
_SNAP: Final = 3e-10


@cython.cfunc
def route_geometry(scene: Scene, route: Route, order: cython.int) -> Geometry:
    """A route without length is a Point, since a line without length is not valid."""
    result = scene.geometry.blank(LINE_STRING, route.points.count)
    points = result.points
    anchors = Points(4, points.extra_count)
    # Moving a vertex onto a boundary could undo an entry or an exit.
    snaps: cython.bint = order == BY_POINTS or scene.only_points
    t: float = 0.0
    for index in range(route.points.count):
        poll()
        item, role = route.items.items[index], route.roles.items[index]
        point = route.point(index)
        rank = scene.ranks.items[item] if role == ENTRY else scene.ranks.items[item + 1] - 1
        anchors.count = 0
        _add_anchor(scene, rank, point, anchors)
        _add_anchor(scene, rank + (role == BETWEEN), point, anchors)
        start, end = scene.local(anchors, 0), scene.local(anchors, 1)
        # Two turns between the same objects must not let M run backward.
        if index == 0 or item != route.items.items[index - 1]:
            t = 0.0
        t = max(t, nearest_t_on(start, end, point))
        if snaps and length(point - start) <= _SNAP:
            added = points.add_copy(anchors, 0)
        elif snaps and length(point - end) <= _SNAP:
            added = points.add_copy(anchors, 1)
        else:
            added = _add_unscaled(scene, point, points)
            points.interpolate_extras(added, anchors, 0, 1, t)
        if added > 0 and points.coincide(added - 1, added):
            points.count -= 1
    if scene.objects.count == 1 and length(route.point(1) - route.point(0)) <= 2 * _SNAP:
        points.count = 1
    result.kind = LINE_STRING if points.count > 1 else POINT
    result.end_path()
    result.end_part(result.kind)
    return result


@cython.cfunc
def _add_unscaled(scene: Scene, point: Vector, points: Points) -> cython.int:
    place = scene.origin + scaled(point, scene.extent)
    slack = _SNAP * scene.extent
    return points.add(
        _within(place.real, scene.low.real, scene.high.real, slack),
        _within(place.imag, scene.low.imag, scene.high.imag, slack),
    )


@cython.cfunc
def _within(value: float, low: float, high: float, slack: float) -> float:
    """The margin alone must not take a vertex out of the input's box, as past 180°."""
    return min(max(value, low), high) if low - slack <= value <= high + slack else value


@cython.cfunc
def _add_anchor(scene: Scene, rank: cython.int, point: Vector, anchors: Points) -> cython.void:
    """The point of an input object that gives a vertex its Z and M: the nearest on its outline."""
    geometry, points = scene.geometry, scene.geometry.points
    member = scene.members.items[rank]
    if geometry.kind == LINE_STRING:
        anchors.add_copy(points, member)
        return
    first = geometry.first_point(member)
    added = anchors.add_copy(points, first)
    least: float = INFINITY
    for index in range(first + 1, geometry.path_stop(geometry.part_start(member))):
        poll()
        # The ring's direction must not show in the rounding.
        a, b = index - 1, index
        if points.precedes(b, a):
            a, b = b, a
        start, end = scene.local(points, a), scene.local(points, b)
        t = nearest_t_on(start, end, point)
        distance = length(start + scaled(end - start, t) - point)
        x, y = lerp(points.x[a], points.x[b], t), lerp(points.y[a], points.y[b], t)
        if distance < least or (
            distance == least and (x, y) < (anchors.x[added], anchors.y[added])
        ):
            least = distance
            anchors.x[added], anchors.y[added] = x, y
            anchors.interpolate_extras(added, points, a, b, t)
