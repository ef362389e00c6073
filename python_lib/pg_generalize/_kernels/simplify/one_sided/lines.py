"""The left and the right side of lines. The right side is the left of the reversed line."""

import cython

from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.model import Geometry
from pg_generalize._kernels.geometry.points import Points
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.simplifier import simplify_guide


@cython.cfunc
def add_lines(
    result: Geometry,
    given: Geometry,
    first: cython.int,
    end: cython.int,
    is_right: cython.bint,
    tolerance: float,
    is_fitted: cython.bint,
) -> cython.void:
    """Appends the parts `first:end`, which are lines or points, simplified clear of each other."""
    guide = Guide(given.points, given.path_start(first), given.path_start(end), tolerance, False)
    for part in range(first, end):
        add_line_path(guide, given.points, given.path_start(part), given.path_stop(part), is_right)
    draft = simplify_guide(guide, is_fitted)
    for part in range(first, end):
        start, last = draft.first(part - first), draft.last(part - first)
        result.points.add_copy(given.points, given.path_start(part))
        for step in range(1, last - start):
            guide.add_vertex(draft.chain, last - step if is_right else start + step, result.points)
        if given.path_stop(part) - given.path_start(part) > 1:
            result.points.add_copy(given.points, given.path_stop(part) - 1)
        result.end_path()
        result.end_part(given.part_kinds.items[part])


@cython.cfunc
def add_line_path(
    guide: Guide, source: Points, first: cython.int, end: cython.int, is_reversed: cython.bint
) -> cython.void:
    """Repeated points and those on a straight run are no stations."""
    points = guide.points
    step = -1 if is_reversed else 1
    point = end - 1 if is_reversed else first
    guide.add_station(points.add_copy(source, point))
    before = point
    for _ in range(end - first - 1):
        poll()
        point += step
        if not source.coincide(point - step, point):
            if not source.coincide(before, point - step) and not source.is_straight(
                before, point - step, point
            ):
                guide.end_edge(False, False)
            before = point - step
        points.add_copy(source, point)
    if not source.coincide(before, point):
        guide.end_edge(False, False)
    guide.end_path()
