"""Cuts a result again at the antimeridian, which in its chart is the line x = 0."""

import cython

from pg_generalize._kernels.geometry.arrays import IntList
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.outline_reader import add_outline
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points, bounding_box


@cython.cfunc
def cut_at_zero(geometry: Geometry, sides: IntList) -> Geometry:
    """Appends to `sides` the sign of x for each part of the result, or 0 if it lies on the cut."""
    result = geometry.blank(geometry.kind, geometry.points.count)
    for part in range(geometry.part_kinds.size):
        first, end = geometry.first_point(part), geometry.first_point(part + 1)
        west, _, east, _ = bounding_box(geometry.points, first, end)
        if not west < 0 < east:
            result.add_part_copy(geometry, part)
            sides.push(-1 if west < 0 else 1 if east > 0 else 0)
        elif geometry.part_kinds.items[part] == LINE_STRING:
            _add_line(result, geometry.points, first, end, sides)
        else:
            for side in range(-1, 2, 2):
                add_outline(result, _clipped(geometry, part, side), "geom")
                while sides.size < result.part_kinds.size:
                    sides.push(side)
    return result


@cython.cfunc
def _clipped(geometry: Geometry, part: cython.int, side: cython.int) -> Geometry:
    """By Sutherland and Hodgman's method. Its edges to and fro along the cut cancel when read."""
    source = geometry.points
    clipped = geometry.blank(POLYGON, 16)
    for path in range(geometry.part_start(part), geometry.part_stop(part)):
        start = clipped.points.count
        for vertex in range(geometry.path_start(path), geometry.path_stop(path) - 1):
            poll()
            if side * source.x[vertex] >= 0:
                clipped.points.add_copy(source, vertex)
            if _crosses(source, vertex):
                _add_crossing(clipped.points, source, vertex)
        if clipped.points.count > start:
            clipped.points.add_copy(clipped.points, start)
        clipped.end_path()
    clipped.end_part(POLYGON)
    return clipped


@cython.cfunc
def _add_line(
    result: Geometry, source: Points, first: cython.int, end: cython.int, sides: IntList
) -> cython.void:
    side = 0
    for vertex in range(first, end):
        poll()
        if side * source.x[vertex] < 0:
            if _crosses(source, vertex - 1):
                _add_crossing(result.points, source, vertex - 1)
            result.end_path()
            result.end_part(LINE_STRING)
            sides.push(side)
            result.points.add_copy(result.points, result.points.count - 1)
        if source.x[vertex] != 0:
            side = 1 if source.x[vertex] > 0 else -1
        result.points.add_copy(source, vertex)
    result.end_path()
    result.end_part(LINE_STRING)
    sides.push(side)


@cython.cfunc
def _crosses(points: Points, edge: cython.int) -> cython.bint:
    return min(points.x[edge], points.x[edge + 1]) < 0 < max(points.x[edge], points.x[edge + 1])


@cython.cfunc
def _add_crossing(target: Points, source: Points, edge: cython.int) -> cython.void:
    """The same point in either direction, so that neighbours agree."""
    a: cython.int = edge if source.x[edge] < 0 else edge + 1
    b: cython.int = 2 * edge + 1 - a
    t = source.x[a] / (source.x[a] - source.x[b])
    target.interpolate_extras(target.add(0, lerp(source.y[a], source.y[b], t)), source, a, b, t)
