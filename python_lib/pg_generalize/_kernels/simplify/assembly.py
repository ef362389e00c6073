"""Joins simplified borders into a geometry that is written the way the input was.

Parts and holes come in the input's order, and rings run in its direction. A ring that the input
did not have as such, because parts merged, follows the others.
"""

import cython

from pg_generalize._kernels.geometry.arrays import IntList, new_ints
from pg_generalize._kernels.geometry.c_types import Ints
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import COLLECTION, LINE_STRING, POLYGON, Geometry
from pg_generalize._kernels.geometry.plane import lerp
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.geometry.segments import is_on_segment
from pg_generalize._kernels.geometry.sorting import identity, sort_by_key
from pg_generalize._kernels.simplify.chain import vertex_at_or_before
from pg_generalize._kernels.simplify.draft import BorderDraft
from pg_generalize._kernels.simplify.paths import Paths, ring_key


@cython.cfunc
def assemble(paths: Paths, draft: BorderDraft) -> Geometry:
    given, tidy = paths.given, paths.tidy
    result = given.blank(given.kind if given.kind <= COLLECTION else POLYGON, draft.chain.count)
    originals = _originals(paths)
    part_order = identity(tidy.part_kinds.size)
    keys = new_ints(tidy.part_kinds.size)
    for part in range(tidy.part_kinds.size):
        keys[part] = originals[tidy.part_start(part)]
    sort_by_key(part_order, keys)
    vertices = IntList()
    for rank in range(len(part_order)):
        part = part_order[rank]
        shell, end = tidy.part_start(part), tidy.part_stop(part)
        kind = tidy.part_kinds.items[part]
        if kind == POLYGON:
            ring_order = identity(end - shell)
            sort_by_key(ring_order[1:], originals[shell + 1 : end])
            for slot in range(end - shell):
                ring = shell + ring_order[slot]
                _list_vertices(paths, draft, ring, vertices)
                _add_ring(paths, draft, vertices, ring, originals[shell + slot], slot == 0, result)
        else:
            _list_vertices(paths, draft, shell, vertices)
            result.points.add_copy(tidy.points, tidy.path_start(shell))
            for slot in range(1, vertices.size):
                _add_vertex(paths, draft, vertices.items[slot], -1, -1, result.points)
            if kind == LINE_STRING:
                result.points.add_copy(tidy.points, tidy.path_start(end) - 1)
            result.end_path()
        result.end_part(kind)
    return result


@cython.cfunc
def count_points(paths: Paths, draft: BorderDraft) -> cython.int:
    """As many as `assemble` would write."""
    tidy = paths.tidy
    vertices = IntList()
    count = 0
    for part in range(tidy.part_kinds.size):
        kind = tidy.part_kinds.items[part]
        for path in range(tidy.part_start(part), tidy.part_stop(part)):
            _list_vertices(paths, draft, path, vertices)
            count += max(vertices.size, 1) + (1 if kind in (LINE_STRING, POLYGON) else 0)
    return count


@cython.cfunc
def _originals(paths: Paths) -> Ints:
    """For each tidy path, the given path that it was, or else the number of given paths."""
    given, tidy = paths.given, paths.tidy
    originals = new_ints(tidy.path_count())
    for rank in range(paths.given_parts.size):
        originals[paths.ring_count + rank] = given.part_start(paths.given_parts.items[rank])
    if given.path_count() == 1 and paths.ring_count <= 1:
        return originals
    rings = {}
    for part in range(given.part_kinds.size):
        if given.part_kinds.items[part] == POLYGON:
            for path in range(given.part_start(part), given.part_stop(part)):
                poll()
                first, end = given.path_start(path), given.path_stop(path)
                rings[ring_key(given.points, first, end)] = path
    for path in range(paths.ring_count):
        poll()
        key = ring_key(tidy.points, tidy.path_start(path), tidy.path_stop(path))
        originals[path] = rings.get(key, given.path_count())
    return originals


@cython.cfunc
def _list_vertices(
    paths: Paths, draft: BorderDraft, path: cython.int, vertices: IntList
) -> cython.void:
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
    draft: BorderDraft,
    vertices: IntList,
    ring: cython.int,
    original: cython.int,
    is_shell: cython.bint,
    result: Geometry,
) -> cython.void:
    given, chain, count = paths.given.points, draft.chain, vertices.size
    first = end = start = 0
    step = 1
    leaving = arriving = -1
    is_start_kept: cython.bint = False
    if original < paths.given.path_count():
        first = paths.given.path_start(original)
        end = paths.given.path_stop(original)
        if given.ring_direction(first, end) == (-1 if is_shell else 1):
            step = -1
        if given.extra_count > 0 and paths.ring_count > 1:
            head, tail = paths.tidy.path_start(ring), paths.tidy.path_stop(ring)
            restore_extras(paths.tidy.points, head, tail, given, first, end - 1, step)
        leaving, arriving = (first, end - 1) if step == 1 else (end - 1, first)
        for slot in range(count):
            vertex = vertices.items[slot]
            if chain.x[vertex] == given.x[first] and chain.y[vertex] == given.y[first]:
                start, is_start_kept = slot, True
    is_unchanged: cython.bint = end - first == count + 1
    written = result.points.count
    for slot in range(count + 1):
        vertex = vertices.items[(start + count + step * slot) % count]
        if is_start_kept and slot in (0, count):
            result.points.add_copy(given, first if slot == 0 else end - 1)
        else:
            _add_vertex(paths, draft, vertex, leaving, arriving, result.points)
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
def restore_extras(
    tidy: Points,
    head: cython.int,
    end: cython.int,
    given: Points,
    first: cython.int,
    last: cython.int,
    step: cython.int,
) -> cython.void:
    """Gives a tidy ring the Z and M of its own given points, where it has those of one it touches.

    The tidy ring is the points `head:end`, and `step` is -1 if it runs against the given one. Goes
    once round both. The tidy ring lacks spikes, and has a point where an edge is touched.
    """
    count = last - first
    edge = 0
    while edge < count and not _is_at(tidy, head, given, first + edge):
        poll()
        edge += 1
    if step < 0:
        edge += count - 1
    edges_left = count
    for point in range(head, end):
        x, y = tidy.x[point], tidy.y[point]
        while True:
            poll()
            a = first + edge % count
            ax, ay, bx, by = given.x[a], given.y[a], given.x[a + 1], given.y[a + 1]
            if is_on_segment(ax, ay, bx, by, x, y):
                break
            edges_left -= 1
            if edges_left == 0:
                return
            edge = (edge + count + step) % count
        t = 1.0 if _is_at(tidy, point, given, a + 1) else given.nearest_t(a, a + 1, x, y)
        tidy.interpolate_extras(point, given, a, a + 1, t)


@cython.cfunc
def _add_vertex(
    paths: Paths,
    draft: BorderDraft,
    vertex: cython.int,
    leaving: cython.int,
    arriving: cython.int,
    points: Points,
) -> cython.void:
    """Appends a vertex with the Z and M of the position that it stands for.

    A given ring has two points where it closes, whose Z and M may differ. The tidy ring leaves
    that place as the given point `leaving`, and comes back as `arriving`. Both are -1 for a line.
    """
    poll()
    chain, width = draft.chain, points.extra_count
    added = points.add(chain.x[vertex], chain.y[vertex])
    if width == 0:
        return
    before = vertex_at_or_before(chain.position[vertex])
    t = chain.position[vertex] - before
    start = end = paths.source.items[before]
    if t > 0:
        end = paths.source.items[before + 1]
        if end > start:
            start = end - 1  # Where a line stands still, its segment leaves from the last point.
    for extra in range(width):
        a = _extra(paths, start, leaving, extra)
        b = _extra(paths, end, arriving, extra)
        points.extras[added * width + extra] = lerp(a, b, t)


@cython.cfunc
def _extra(paths: Paths, point: cython.int, closing: cython.int, extra: cython.int) -> float:
    """The Z or M of a tidy point, or of the given point `closing` if that is at the same place."""
    given, tidy = paths.given.points, paths.tidy.points
    if closing >= 0 and _is_at(tidy, point, given, closing):
        return given.extras[closing * given.extra_count + extra]
    return tidy.extras[point * tidy.extra_count + extra]


@cython.cfunc
def _is_at(points: Points, point: cython.int, others: Points, other: cython.int) -> cython.bint:
    return points.x[point] == others.x[other] and points.y[point] == others.y[other]
