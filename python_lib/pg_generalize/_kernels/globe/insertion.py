"""Puts vertices into the edges that they lie on."""

from __future__ import annotations

from bisect import bisect_left, bisect_right

import cython
from cython.cimports.libc.math import fabs

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.globe.survey import SLACK

# For the vertex that starts an edge: each x and y to insert.
_Insertions = dict[int, list[tuple[float, float]]]


@cython.cfunc
def with_insertions(geometry: Geometry, insertions: _Insertions) -> Geometry:
    """The new vertices take Z and M from their edge."""
    if not insertions:
        return geometry
    source = geometry.points
    result = geometry.blank(geometry.kind, source.count + len(insertions))
    for part in range(geometry.part_kinds.size):
        for path in range(geometry.part_start(part), geometry.part_stop(part)):
            for vertex in range(geometry.path_start(path), geometry.path_stop(path)):
                poll()
                result.points.add_copy(source, vertex)
                if vertex in insertions:
                    _insert(result.points, source, vertex, insertions[vertex])
            result.end_path()
        result.end_part(geometry.part_kinds.items[part])
    return result


@cython.cfunc
def _insert(
    target: Points, source: Points, edge: cython.int, places: list[tuple[float, float]]
) -> cython.void:
    ranked = sorted({(source.nearest_t(edge, edge + 1, x, y), x, y) for x, y in places})
    for t, x, y in ranked:
        poll()
        target.interpolate_extras(target.add(x, y), source, edge, edge + 1, t)


@cython.cfunc
def noded_on_graticule(geometry: Geometry) -> Geometry:
    """Where rings touch along a meridian or the equator, gives both the vertex.

    No other great circle passes exactly through three points in degrees. In a chart these would
    miss each other by rounding, and the halves of a shape cut at the antimeridian would not merge.
    """
    insertions: _Insertions = {}
    _find_touches(geometry, False, insertions)
    _find_touches(geometry, True, insertions)
    return with_insertions(geometry, insertions)


@cython.cfunc
def _find_touches(
    geometry: Geometry, is_equator: cython.bint, insertions: _Insertions
) -> cython.void:
    points = geometry.points
    edges = _edges_along(geometry, is_equator)
    if not edges:
        return
    stops: dict[float, set[float]] = {_line(points, edge, is_equator): set() for edge in edges}
    along = points.x if is_equator else points.y
    for vertex in range(points.count):
        poll()
        if (found := stops.get(_line(points, vertex, is_equator))) is not None:
            found.add(along[vertex])
    ordered = {line: sorted(values) for line, values in stops.items()}
    edge: cython.int
    for edge in edges:
        poll()
        values = ordered[_line(points, edge, is_equator)]
        low, high = min(along[edge], along[edge + 1]), max(along[edge], along[edge + 1])
        for value in values[bisect_right(values, low) : bisect_left(values, high)]:
            poll()
            place = (value, 0.0) if is_equator else (points.x[edge], value)
            insertions.setdefault(edge, []).append(place)


@cython.cfunc
def _edges_along(geometry: Geometry, is_equator: cython.bint) -> list[int]:
    points = geometry.points
    edges = []
    for part in range(geometry.part_kinds.size):
        if geometry.part_kinds.items[part] != POLYGON:
            continue
        for path in range(geometry.part_start(part), geometry.part_stop(part)):
            for edge in range(geometry.path_start(path), geometry.path_stop(path) - 1):
                poll()
                if is_equator:
                    is_along: cython.bint = (
                        points.y[edge] == 0 == points.y[edge + 1]
                        and fabs(points.x[edge + 1] - points.x[edge]) < 180
                    )
                else:
                    is_along = _line(points, edge, False) == _line(points, edge + 1, False)
                if is_along:
                    edges.append(edge)
    return edges


@cython.cfunc
def _line(points: Points, vertex: cython.int, is_equator: cython.bint) -> float:
    """The same number for all points of one meridian, or of one parallel."""
    if is_equator:
        return points.y[vertex]
    lon = points.x[vertex]
    return 180 if 180 <= fabs(lon) <= 180 + SLACK else 0 if lon == 360 else lon
