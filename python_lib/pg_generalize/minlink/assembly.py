"""Joins simplified borders into a geometry that is written the way the input was.

Parts and holes come in the input's order, and rings run in its direction. A ring that the input
did not have as such, because parts merged, follows the others.
"""

import cython
from cython.cimports.pg_generalize.geometry.arrays import IntList, new_ints
from cython.cimports.pg_generalize.geometry.c_types import Ints
from cython.cimports.pg_generalize.geometry.interrupts import poll
from cython.cimports.pg_generalize.geometry.model import (
    COLLECTION,
    LINE_STRING,
    POLYGON,
    Geometry,
)
from cython.cimports.pg_generalize.geometry.points import Points
from cython.cimports.pg_generalize.geometry.sorting import identity, sort_by_key
from cython.cimports.pg_generalize.minlink.draft import Draft
from cython.cimports.pg_generalize.minlink.paths import Paths, ring_key
from cython.cimports.pg_generalize.minlink.plane import vertex_at_or_before


@cython.cfunc
def assemble(paths: Paths, draft: Draft) -> Geometry:
    given, tidy = paths.given, paths.tidy
    result = given.blank(given.kind if given.kind <= COLLECTION else POLYGON, draft.chain.count)
    originals = _originals(paths)
    part_order = identity(tidy.part_kinds.size)
    keys = new_ints(tidy.part_kinds.size)
    for part in range(tidy.part_kinds.size):
        keys[part] = originals[tidy.part_starts.items[part]]
    sort_by_key(part_order, keys)
    vertices = IntList()
    for rank in range(len(part_order)):
        part = part_order[rank]
        shell, end = tidy.part_starts.items[part], tidy.part_starts.items[part + 1]
        kind = tidy.part_kinds.items[part]
        if kind == POLYGON:
            ring_order = identity(end - shell)
            sort_by_key(ring_order[1:], originals[shell + 1 : end])
            for slot in range(end - shell):
                _list_vertices(paths, draft, shell + ring_order[slot], vertices)
                _add_ring(paths, draft, vertices, originals[shell + slot], slot == 0, result)
        else:
            _list_vertices(paths, draft, shell, vertices)
            result.points.add_copy(tidy.points, tidy.path_starts.items[shell])
            for slot in range(1, vertices.size):
                _add_vertex(paths, draft, vertices.items[slot], result.points)
            if kind == LINE_STRING:
                result.points.add_copy(tidy.points, tidy.path_starts.items[end] - 1)
            result.end_path()
        result.end_part(kind)
    return result


@cython.cfunc
@cython.exceptval(-1)
def count_points(paths: Paths, draft: Draft) -> cython.int:
    """As many as `assemble` would write."""
    tidy = paths.tidy
    vertices = IntList()
    count = 0
    for part in range(tidy.part_kinds.size):
        kind = tidy.part_kinds.items[part]
        for path in range(tidy.part_starts.items[part], tidy.part_starts.items[part + 1]):
            _list_vertices(paths, draft, path, vertices)
            count += max(vertices.size, 1) + (1 if kind in (LINE_STRING, POLYGON) else 0)
    return count


@cython.cfunc
def _originals(paths: Paths) -> Ints:
    """For each tidy path, the given path that it was, or else the number of given paths."""
    given, tidy = paths.given, paths.tidy
    originals = new_ints(tidy.path_starts.size - 1)
    for rank in range(paths.given_parts.size):
        originals[paths.ring_count + rank] = given.part_starts.items[paths.given_parts.items[rank]]
    if given.path_starts.size == 2 and paths.ring_count <= 1:
        return originals
    rings = {}
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] == POLYGON:
            for path in range(given.part_starts.items[part], given.part_starts.items[part + 1]):
                poll()
                first, end = given.path_starts.items[path], given.path_starts.items[path + 1]
                rings[ring_key(given.points, first, end)] = path
    for path in range(paths.ring_count):
        poll()
        key = ring_key(tidy.points, tidy.path_starts.items[path], tidy.path_starts.items[path + 1])
        originals[path] = rings.get(key, given.path_starts.size - 1)
    return originals


@cython.cfunc
def _list_vertices(paths: Paths, draft: Draft, path: cython.int, vertices: IntList) -> cython.void:
    """The draft's vertices along a path, without its last."""
    vertices.size = 0
    for border in range(paths.border_starts.items[path], paths.border_starts.items[path + 1]):
        poll()
        node = paths.source.items[paths.borders.first(border)]
        for vertex in range(draft.first(border) + paths.is_passing_node[node], draft.last(border)):
            vertices.push(vertex)


@cython.cfunc
def _add_ring(
    paths: Paths,
    draft: Draft,
    vertices: IntList,
    original: cython.int,
    is_shell: cython.bint,
    result: Geometry,
) -> cython.void:
    given, chain, count = paths.given.points, draft.chain, vertices.size
    first = end = start = 0
    step = 1
    if original < paths.given.path_starts.size - 1:
        first = paths.given.path_starts.items[original]
        end = paths.given.path_starts.items[original + 1]
        if given.ring_direction(first, end) == (-1 if is_shell else 1):
            step = -1
        for slot in range(count):
            vertex = vertices.items[slot]
            if chain.x[vertex] == given.x[first] and chain.y[vertex] == given.y[first]:
                start = slot
    is_unchanged: cython.bint = end - first == count + 1
    written = result.points.count
    for slot in range(count + 1):
        vertex = vertices.items[(start + count + step * slot) % count]
        _add_vertex(paths, draft, vertex, result.points)
        is_unchanged = (
            is_unchanged
            and chain.x[vertex] == given.x[first + slot]
            and chain.y[vertex] == given.y[first + slot]
        )
    if is_unchanged:
        # The tidy ring has one Z and M for each place. The given one may have more.
        result.points.count = written
        for vertex in range(first, end):
            result.points.add_copy(given, vertex)
    result.end_path()


@cython.cfunc
def _add_vertex(paths: Paths, draft: Draft, vertex: cython.int, points: Points) -> cython.void:
    """Appends a vertex with the Z and M of the position that it stands for."""
    poll()
    chain, tidy, width = draft.chain, paths.tidy.points, points.extra_count
    added = points.add(chain.x[vertex], chain.y[vertex])
    if width == 0:
        return
    before = vertex_at_or_before(chain.position[vertex])
    share = chain.position[vertex] - before
    start = end = paths.source.items[before]
    if share > 0:
        end = paths.source.items[before + 1]
        if end > start:
            start = end - 1  # Where a line stands still, its segment leaves from the last point.
    for extra in range(width):
        a, b = tidy.extras[start * width + extra], tidy.extras[end * width + extra]
        points.extras[added * width + extra] = max(min(a, b), min(a + share * (b - a), max(a, b)))
