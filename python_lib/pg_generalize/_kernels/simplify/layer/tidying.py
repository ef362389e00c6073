"""Reads a member as the area that it covers, and writes that the way the member was written."""

import cython

from pg_generalize._kernels.geometry.arrays import new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import POLYGON, Geometry
from pg_generalize._kernels.geometry.outline import add_polygons
from pg_generalize._kernels.geometry.plain_polygons import is_plain
from pg_generalize._kernels.geometry.polygon_reader import read_region
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.simplify.assembly import restore_extras
from pg_generalize._kernels.simplify.paths import ring_key


@cython.cfunc
def tidied(given: Geometry, argument: str) -> Geometry:
    """Valid polygons, in which rings that touch have a vertex in common.

    Rings keep their order, direction, start, Z and M. One that `given` did not have follows the
    others. Lines and points stay as they are, and where they are among the parts.
    """
    polygon_count: cython.int = 0
    for part in range(given.part_kinds.size):
        polygon_count += given.part_kinds.items[part] == POLYGON
    if polygon_count == 0:
        return given
    if polygon_count == given.part_kinds.size:
        return _tidied_polygons(given, argument)
    return _tidied_collection(given, argument)


@cython.cfunc
def _tidied_collection(given: Geometry, argument: str) -> Geometry:
    polygons = given.blank(given.kind, 0)
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] == POLYGON:
            polygons.add_part_copy(given, part)
    polygons = _tidied_polygons(polygons, argument)
    result = given.blank(given.kind, given.points.count)
    placed = 0
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] != POLYGON:
            result.add_part_copy(given, part)
        elif placed < polygons.part_kinds.size:
            result.add_part_copy(polygons, placed)
            placed += 1
    for part in range(placed, polygons.part_kinds.size):
        result.add_part_copy(polygons, part)
    return result


@cython.cfunc
def _tidied_polygons(given: Geometry, argument: str) -> Geometry:
    if is_plain(given):
        return given
    traced = given.blank(given.kind, given.points.count)
    add_polygons(traced, read_region(given, argument))
    sources = _sources(given, traced)
    part_count = traced.part_kinds.size
    parts, shell_sources = identity(part_count), new_ints(part_count)
    for part in range(part_count):
        shell_sources[part] = sources[traced.part_start(part)]
    sort_by_key(parts, shell_sources)
    rings = identity(len(sources))
    result = given.blank(given.kind, traced.points.count)
    for rank in range(part_count):
        shell = traced.part_start(parts[rank])
        end = traced.part_stop(parts[rank])
        if end - shell > 2:
            sort_by_key(rings[shell + 1 : end], sources[shell + 1 : end])
        for slot in range(shell, end):
            _add_ring(traced, rings[slot], slot == shell, given, sources[slot], result)
        result.end_part(POLYGON)
    return result


@cython.cfunc
def _sources(given: Geometry, traced: Geometry) -> Ints:
    """For each traced ring, the given one that it was, or else the number of given rings."""
    given_count = given.path_count()
    sources = new_ints(traced.path_count())
    if given_count > 1 or len(sources) > 1:
        known = {_key(given, ring): ring for ring in range(given_count)}
        for ring in range(len(sources)):
            sources[ring] = known.get(_key(traced, ring), given_count)
    return sources


@cython.cfunc
def _key(geometry: Geometry, ring: cython.int) -> object:
    poll()
    return ring_key(geometry.points, geometry.path_start(ring), geometry.path_stop(ring))


@cython.cfunc
def _add_ring(
    traced: Geometry,
    ring: cython.int,
    is_shell: cython.bint,
    given: Geometry,
    source: cython.int,
    result: Geometry,
) -> cython.void:
    points, first = traced.points, traced.path_start(ring)
    count = traced.path_stop(ring) - 1 - first
    is_new: cython.bint = source == given.path_count()
    if is_new:
        source, is_shell = 0, True  # A new ring has the area on the same side as the first shell.
    head, tail = given.path_start(source), given.path_stop(source) - 1
    direction = given.points.ring_direction(head, tail + 1)
    step = -1 if direction == (-1 if is_shell else 1) else 1
    x, y = given.points.x[head], given.points.y[head]
    if points.extra_count > 0 and traced.path_count() > 1 and not is_new:
        restore_extras(points, first, first + count + 1, given.points, head, tail, step)
    start = 0
    has_own_ends: cython.bint = False  # The two are at one place, but may differ in Z and M.
    for slot in range(count):
        if points.x[first + slot] == x and points.y[first + slot] == y:
            start, has_own_ends = slot, not is_new and given.points.coincide(head, tail)
    for slot in range(count + 1):
        poll()
        if has_own_ends and slot in (0, count):
            result.points.add_copy(given.points, head if slot == 0 else tail)
        else:
            result.points.add_copy(points, first + (start + count + step * slot) % count)
    result.end_path()
