"""Simplifies the borders of a layer of lines on one side, as paths of one guide."""

import cython

from pg_generalize._errors import LimitError
from pg_generalize._kernels.geometry.arrays import new_flags
from pg_generalize._kernels.geometry.c_types import Flags
from pg_generalize._kernels.geometry.interrupts import poll
from pg_generalize._kernels.geometry.lonlat import coordinate_limits
from pg_generalize._kernels.simplify.borders import Borders
from pg_generalize._kernels.simplify.chain import vertex_at_or_before
from pg_generalize._kernels.simplify.draft import BorderDraft, undirected
from pg_generalize._kernels.simplify.layer.drafting import too_tangled
from pg_generalize._kernels.simplify.layer.network import BorderNetwork
from pg_generalize._kernels.simplify.one_sided.guide import Guide
from pg_generalize._kernels.simplify.one_sided.lines import add_line_path
from pg_generalize._kernels.simplify.one_sided.simplifier import simplify_guide


@cython.cfunc
def free_sides(network: BorderNetwork, is_right: cython.bint, is_fixed: Flags) -> Flags:
    """For each border, whether it may move right. One that lines follow both ways is fixed."""
    moves_left, moves_right = new_flags(network.borders.count), new_flags(network.borders.count)
    for rank in range(network.routes.size):
        poll()
        border = undirected(network.routes.items[rank])
        if (network.routes.items[rank] >= 0) == is_right:
            moves_right[border] = True
        else:
            moves_left[border] = True
        is_fixed[border] |= moves_left[border] & moves_right[border]
    return moves_right


@cython.cfunc
def one_sided_draft(
    borders: Borders, moves_right: Flags, tolerance: float, is_fitted: cython.bint
) -> BorderDraft:
    draft = BorderDraft(16)
    if borders.count == 0:
        return draft
    guide = _guide(borders, moves_right, tolerance)
    try:
        paths = simplify_guide(guide, is_fitted)
    except LimitError:
        raise too_tangled() from None
    for border in range(borders.count):
        first, last = borders.first(border), borders.last(border)
        if borders.is_fixed(border):
            for vertex in range(first, last + 1):
                poll()
                draft.chain.add(borders.points.x[vertex], borders.points.y[vertex], vertex)
        else:
            head, tail = paths.first(border), paths.last(border)
            for step in range(tail - head + 1):
                vertex = tail - step if moves_right[border] else head + step
                position = _among_points(guide, paths.chain.position[vertex])
                if moves_right[border]:
                    position = first + (last - position)
                draft.chain.add(paths.chain.x[vertex], paths.chain.y[vertex], position)
        draft.end_border()
    return draft


@cython.cfunc
def _guide(borders: Borders, moves_right: Flags, tolerance: float) -> Guide:
    """A border has the same range of points in the guide, backwards if it moves right."""
    points = borders.points
    guide = Guide(points, 0, points.count, tolerance, False, borders.metric)
    if borders.metric is None:
        guide.max_x, guide.max_y = coordinate_limits(borders.widest_x, borders.widest_y)
    guide.west_cut, guide.east_cut = borders.west_cut, borders.east_cut
    if borders.has_limits:
        guide.has_limits, guide.limits = True, borders.limits
    for border in range(borders.count):
        first, last = borders.first(border), borders.last(border)
        add_line_path(guide, points, first, last + 1, moves_right[border])
        station = guide.starts.items[border]
        if guide.stations.size == station + 2:
            # Another border between the same nodes could sweep over a straight one unseen.
            x = 0.5 * (points.x[first] + points.x[last])
            y = 0.5 * (points.y[first] + points.y[last])
            guide.witnesses.add(x, y, x, y, station)
    return guide


@cython.cfunc
def _among_points(guide: Guide, position: float) -> float:
    """The same position, counted in the guide's points instead of its stations."""
    poll()
    points, station = guide.points, vertex_at_or_before(position)
    first = guide.stations.items[station]
    if position == station:
        return first
    last = guide.stations.items[station + 1]
    length = (position - station) * points.distance(first, last)
    start = first
    while start + 1 < last and points.distance(first, start + 1) <= length:
        poll()
        start += 1
    beyond, step = length - points.distance(first, start), points.distance(start, start + 1)
    return start + (beyond / step if beyond < step else 1.0)
